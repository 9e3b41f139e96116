/** The whole command, from a CSV file to the report, against a solid with 94 twisted bicubic flutes, a bore and two trimmed caps. */
import { spawnSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { writeModel } from '../../src/formats/index.js';
import { offsetPoint, prism, roundHole } from '../support/prism.js';
import { seededRandom } from '../support/random.js';

const BIN = resolve(import.meta.dirname, '../../dist/src/cli/main.js');
const USAGE = 'data:text/javascript,process.on("exit",()=>console.error(JSON.stringify(process.resourceUsage())))';
const FLUTES = 94;
const OFFSET = 0.04;

const polar = (radius, angle) => [radius * Math.cos(angle), radius * Math.sin(angle)];
const flutes = Array.from({ length: FLUTES }, (_, i) => ({
  points: [100, 98.5, 98.5, 100].map((radius, k) => polar(radius, (2 * Math.PI * (i + k / 3)) / FLUTES)),
}));
const solid = prism([flutes, roundHole([10, 0], 30)], 150, ([x, y], row) =>
  polar(Math.hypot(x, y) * (row === 1 ? 1.4 : 0.8), Math.atan2(y, x) + 0.1 * row),
);

function writeScan(path, count, place) {
  const random = seededRandom(1);
  writeFileSync(path, 'x,y,z\n');
  for (let done = 0; done < count; done += 10_000) {
    appendFileSync(path, Array.from({ length: 10_000 }, (_, i) => `${place(i, random).map((value) => value.toFixed(6))}\n`).join(''));
  }
}

function onSolid(i, random) {
  const face = solid.faces[i % 5 ? Math.floor(98 * random()) : 98 + (i % 2)];
  const [u, v] = i % 5 ? [0.03 + 0.94 * random(), 0.001 + 0.998 * random()] : polar(41 + 57 * random(), 2 * Math.PI * random());
  return offsetPoint(face, u, v, OFFSET * (2 * random() - 1));
}

function run(label, expected, ...args) {
  const { stdout, stderr } = spawnSync(process.execPath, ['--import', USAGE, BIN, 'check', ...args, '--json'], { encoding: 'utf8' });
  const { userCPUTime, systemCPUTime, maxRSS } = JSON.parse(stderr);
  const { value } = JSON.parse(stdout).characteristics[0];
  if (Math.abs(value - expected) > 1e-4) throw new Error(`${label}: the value is ${value}, not ${expected}`);
  const seconds = (userCPUTime + systemCPUTime) / 1e6;
  console.log(`check, ${label}: ${seconds.toFixed(1)} s of CPU, ${Math.round(maxRSS / 1024)} MB`);
  return seconds;
}

const folder = mkdtempSync(join(tmpdir(), 'tolband-'));
try {
  const [nominal, scan, deviations] = ['solid.json', 'scan.csv', 'deviations.csv'].map((name) => join(folder, name));
  writeFileSync(nominal, (await writeModel({ units: 'mm', objects: [{ id: 'solid', geometry: solid }] }, nominal)).bytes);
  const [few, many] = [100_000, 1_000_000].map((count) => {
    writeScan(scan, count, onSolid);
    return run(`${count} points, ${solid.faces.length} faces`, 2 * OFFSET, nominal, scan, '--profile', '0.1');
  });
  console.log(`check, ten times the points: ${(many / few).toFixed(1)} times the time`);
  run(
    '1000000 points, with --best-fit and --deviations',
    2 * OFFSET,
    nominal,
    scan,
    '--profile',
    '0.1',
    '--best-fit',
    '--deviations',
    deviations,
  );
  writeScan(scan, 1_000_000, (_, random) => [...polar(50 + OFFSET * random(), 2 * Math.PI * random()), OFFSET * random()]);
  for (const form of ['flatness', 'circularity']) run(`${form} of 1000000 points`, OFFSET, scan, '--form', form);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
