/** CPU time to write and read .glb files, at two sizes, to show how it grows. */
import { readModel, writeModel } from '../../src/index.js';

const line = (i) => ({ type: 'curve', degree: 1, knots: Float64Array.of(0, 0, 1, 1), points: Float64Array.of(i, 0, 0, i, 1, 1) });
const instance = (i) => ({ type: 'instance', instanceOf: 'block', transform: [1, 0, 0, i, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] });
const many = (count, geometryOf) => Array.from({ length: count }, (_, i) => ({ id: String(i), geometry: geometryOf(i) }));

const CASES = {
  curves: [2000, (count) => many(count, line)],
  instances: [5000, (count) => [{ id: 'member', block: 'block', geometry: line(0) }, ...many(count, instance)]],
  points: [250_000, (count) => many(1, () => ({ type: 'points', points: new Float64Array(3 * count).map((_, i) => Math.sin(i)) }))],
};

async function timed(work) {
  const start = process.cpuUsage();
  return [await work(), (process.cpuUsage(start).user / 1e6).toFixed(2)];
}

for (const [name, [size, objectsOf]] of Object.entries(CASES)) {
  for (const count of [size, 4 * size]) {
    const [{ bytes }, writing] = await timed(() => writeModel({ units: 'mm', objects: objectsOf(count) }, 'bench.glb'));
    const [model, reading] = await timed(() => readModel(bytes, 'bench.glb'));
    const [, revising] = await timed(() => writeModel(model, 'bench.glb'));
    console.log(
      `glTF, ${count} ${name}: ${(bytes.length / 1e6).toFixed(1)} MB, write ${writing} s, read ${reading} s, write back ${revising} s`,
    );
  }
}
