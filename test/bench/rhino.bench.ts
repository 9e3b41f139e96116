/** Reading and writing .3dm files alone: CPU time against the number of faces, and memory over many files. */
import { readFileSync } from 'node:fs';
import { parseModel, readModel, stringifyModel, writeModel } from '../../dist/src/index.js';

const vaseBytes = readFileSync('samples/vase.3dm');
const vase = parseModel(stringifyModel(await readModel(vaseBytes, 'vase.3dm'))).objects[0].geometry;

/** One Brep that is the vase many times over. */
function vases(count) {
  const copies = Array.from({ length: count }, () => structuredClone(vase));
  const shifted = (item, k) => ({
    ...item,
    vertices: item.vertices.map((index) => index + k * vase.vertices.length),
    ...('edge' in item && { edge: item.edge + k * vase.edges.length }),
  });
  const loopsOf = ({ loops }, k) => loops.map((loop) => ({ ...loop, trims: loop.trims.map((trim) => shifted(trim, k)) }));
  return {
    type: 'brep',
    vertices: copies.flatMap(({ vertices }) => vertices),
    edges: copies.flatMap(({ edges }, k) => edges.map((edge) => shifted(edge, k))),
    faces: copies.flatMap(({ faces }, k) => faces.map((face) => ({ ...face, loops: loopsOf(face, k) }))),
  };
}

const lifted = (surface) => (surface.points ? { ...surface, points: surface.points.map((x) => x + 1e-9) } : surface);

async function readAndPatch(bytes) {
  const model = await readModel(bytes, 'in.3dm');
  const objects = model.objects.map(({ geometry, ...object }) => ({
    ...object,
    geometry: { ...geometry, faces: geometry.faces.map((face) => ({ ...face, surface: lifted(face.surface) })) },
  }));
  return writeModel({ ...model, objects }, 'out.3dm');
}

const fileOf = async (geometries) =>
  (await writeModel({ units: 'mm', objects: geometries.map((geometry, i) => ({ id: `${i}`, geometry })) }, 'in.3dm')).bytes;

const medium = await fileOf([vases(20)]);
for (let file = 1; file <= 500; file++) {
  await readAndPatch(medium);
  if (file % 100 === 0) {
    console.log(`after ${file} files of ${Math.round(medium.length / 1e3)} kB: ${Math.round(process.memoryUsage().rss / 1e6)} MB`);
  }
}

for (const count of [250, 2500]) {
  for (const [layout, geometries] of [
    ['one Brep', [vases(count)]],
    [`${count} Breps`, Array(count).fill(vase)],
  ]) {
    const bytes = await fileOf(geometries);
    const start = process.cpuUsage();
    await readAndPatch(bytes);
    const { user, system } = process.cpuUsage(start);
    console.log(`read and patch ${4 * count} faces in ${layout}: ${((user + system) / 1e6).toFixed(2)} s of CPU`);
  }
}
