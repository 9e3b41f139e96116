/** Whole processes: start-up, growth with the number of faces, and memory over a long batch. */
import { spawnSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { writeModel } from '../../dist/src/index.js';
import { modelOf, sheetOf, wavyPatch } from '../support/plain-shapes.js';
import { timed } from './timed.js';

const scratch = mkdtempSync(join(tmpdir(), 'tolband-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

function startUp(...args) {
  const times = Array.from({ length: 11 }, () => {
    const start = performance.now();
    spawnSync(process.execPath, args);
    return performance.now() - start;
  });
  return Math.round(times.sort((a, b) => a - b)[5]);
}

/** One Brep of separate degree-5 faces. */
function manyFaces(count) {
  const sheets = Array.from({ length: count }, (_, k) => {
    const patch = wavyPatch(5, 5);
    return sheetOf({ ...patch, points: patch.points.map((x, i) => (i % 3 === 2 ? 0.2 * x + k : x)) });
  });
  const shifted = (item, k) => ({
    ...item,
    vertices: item.vertices.map((index) => index + 4 * k),
    ...('edge' in item && { edge: item.edge + 4 * k }),
  });
  return {
    type: 'brep',
    vertices: sheets.flatMap(({ vertices }) => vertices),
    edges: sheets.flatMap(({ edges }, k) => edges.map((edge) => shifted(edge, k))),
    faces: sheets.map(({ faces: [face] }, k) => ({
      ...face,
      loops: [{ kind: 'outer', trims: face.loops[0].trims.map((trim) => shifted(trim, k)) }],
    })),
  };
}

console.log(`--help: ${startUp('dist/src/cli/main.js', '--help')} ms, and Node alone ${startUp('-e', '0')} ms`);

for (const faces of [100, 1000, 10_000]) {
  const path = join(scratch, `${faces}.3dm`);
  writeFileSync(path, (await writeModel(modelOf({ brep: manyFaces(faces) }, { tolerance: 0.04 }), path)).bytes);
  const { ms, megabytes } = timed('reduce', path, '-o', join(scratch, 'out.3dm'));
  console.log(`a Brep of ${faces} degree-5 faces: ${(ms / 1000).toFixed(2)} s, ${megabytes} MB`);
}

for (const count of [50, 500]) {
  const folder = join(scratch, `in-${count}`);
  mkdirSync(folder);
  for (let i = 0; i < count; i++) copyFileSync(i % 2 ? 'samples/hull.3dm' : 'samples/vase.3dm', join(folder, `${i}.3dm`));
  const { ms, megabytes } = timed('reduce', folder, '--out-dir', `${folder}-out`, '--polynomial', '--jobs', '2');
  console.log(`a batch of ${count} samples on 2 jobs: ${(ms / 1000).toFixed(1)} s, ${megabytes} MB`);
}
