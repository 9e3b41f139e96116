/** Tessellation: time against the number of triangles, and against the number of holes. */
import { tessellate } from '../../src/mesh/index.js';
import { sidesOf, triangleCount } from '../mesh/measures.js';
import { torus, washer } from '../mesh/shapes.js';

const holes = (across) =>
  Array.from({ length: across ** 2 }, (_, i) => [(12 * (i % across)) / across - 6, (12 * Math.floor(i / across)) / across - 6, 4 / across]);

const cases = [
  ['torus at 0.002', torus(10, 2), 0.002],
  ['torus at 0.0002', torus(10, 2), 0.0002],
  ['plate with 196 holes', washer(holes(14)), 0.01],
  ['plate with 2025 holes', washer(holes(45)), 0.01],
];

tessellate(torus(10, 2), { chordTolerance: 0.01 });
for (const [name, shape, chordTolerance] of cases) {
  const start = process.cpuUsage();
  const { meshes } = tessellate(shape, { chordTolerance });
  const seconds = process.cpuUsage(start).user / 1e6;
  console.log(`${name}: ${triangleCount(meshes)} triangles in ${seconds.toFixed(2)} s of CPU, ${sidesOf(meshes).open} open sides`);
}
