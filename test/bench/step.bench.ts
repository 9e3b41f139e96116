/** Whole processes on large STEP files, each made of renumbered copies of a small one. */
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { timed } from './timed.js';

const scratch = mkdtempSync(join(tmpdir(), 'tolband-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

function tiled(path, megabytes) {
  const text = readFileSync(path, 'latin1').replace(/\/\* tolband:[^]*?\*\//, '');
  const [start, end] = [text.indexOf('DATA;') + 5, text.lastIndexOf('ENDSEC')];
  const step = [...text.matchAll(/#(\d+)\s*=/g)].reduce((most, [, id]) => Math.max(most, Number(id)), 0);
  const parts = [text.slice(0, start)];
  for (let size = 0; size < megabytes * 1e6; size += parts.at(-1).length) {
    const shift = (parts.length - 1) * step;
    parts.push(text.slice(start, end).replace(/'[^']*'|#(\d+)/g, (all, id) => (id ? `#${Number(id) + shift}` : all)));
  }
  return parts.join('') + text.slice(end);
}

const real = [
  'nist-ctc-04-ap242.stp',
  'fusion-gripper.step',
  'catia-mainbody-back.stp',
  'occt-screw-degree13.step',
  'rhino-wind-blade.stp',
];
for (const path of ['samples/vase.step', ...real.map((name) => `../shared/data/step/${name}`)].filter(existsSync)) {
  const runs = [10, 100].map((megabytes) => {
    const input = join(scratch, 'in.step');
    writeFileSync(input, tiled(path, megabytes), 'latin1');
    return { size: statSync(input).size, ...timed('reduce', input, '-o', join(scratch, 'out.step')) };
  });
  const figures = runs.map(({ size, ms, megabytes }) => `${Math.round(size / 1e6)} MB in ${(ms / 1000).toFixed(1)} s and ${megabytes} MB`);
  console.log(`${basename(path)}: ${figures.join(', ')}; ${(runs[1].ms / runs[0].ms).toFixed(1)} times the time`);
}
