import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, existsSync, mkdirSync, readFileSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { parseModel, stringifyModel } from '../../src/formats/json/index.js';
import { BIN, scratchFolder, tolband, tolbandProcess } from '../support/cli.js';
import { modelOf, wavyPatch } from '../support/plain-shapes.js';

const scratch = scratchFolder();
const filesIn = (folder) =>
  readdirSync(scratch(folder), { recursive: true })
    .filter((name) => statSync(scratch(folder, name)).isFile())
    .sort();

mkdirSync(scratch('archive/boats'), { recursive: true });
copyFileSync('samples/hull.3dm', scratch('archive/boats/HULL.3DM'));
copyFileSync('samples/vase.3dm', scratch('archive/vase.3dm'));
copyFileSync('samples/curves.json', scratch('archive/curves.json'));
for (const [name, text] of Object.entries({ 'broken.3dm': 'no', 'settings.json': '{}', 'notes.txt': 'x', '._vase.3dm': 'x' })) {
  writeFileSync(scratch('archive', name), text);
}

it('does a folder past its bad file, with the same bytes for any number of jobs', async () => {
  const one = await tolband('reduce', scratch('archive'), '--out-dir', scratch('one'), '--jobs', '1', '--polynomial', '--json');
  expect(one.status).toBe(1);
  expect(JSON.parse(one.stdout).files.map(({ status }) => status)).toEqual(['done', 'failed', 'done', 'skipped', 'done']);
  const three = await tolband('reduce', scratch('archive'), '--out-dir', scratch('three'), '--jobs', '3', '--polynomial');
  expect(three.stdout).toMatch(/Failed: .*broken\.3dm: .*\n5 files: 3 done, 1 failed, 1 skipped/);
  expect(filesIn('one')).toEqual(['boats/HULL.3DM', 'curves.json', 'vase.3dm']);
  for (const name of filesIn('one')) {
    expect(readFileSync(scratch('three', name)).equals(readFileSync(scratch('one', name))), name).toBe(true);
  }
});

it('leaves only whole files when it is killed, and resumes', async () => {
  mkdirSync(scratch('many'));
  for (let i = 0; i < 45; i++) writeFileSync(scratch('many', `${i}.json`), stringifyModel(modelOf({ a: wavyPatch(6, 5) })));
  const args = ['reduce', scratch('many'), '--out-dir', scratch('many/cubic'), '--jobs', '1'];
  const child = spawn(process.execPath, [BIN, ...args], { stdio: 'ignore' });
  const exited = once(child, 'exit');
  while (!existsSync(scratch('many/cubic/1.json')) && child.exitCode === null) await setTimeout(2);
  child.kill('SIGKILL');
  await exited;
  const whole = filesIn('many/cubic').filter((name) => name.endsWith('.json'));
  for (const name of whole) expect(parseModel(readFileSync(scratch('many/cubic', name))).objects[0].geometry.degree).toEqual([3, 3]);

  const { status, stdout } = await tolbandProcess(...args, '--skip-existing', '--json');
  expect(status).toBe(0);
  expect(JSON.parse(stdout).files.filter((file) => file.status === 'skipped')).toHaveLength(whole.length);
  expect(filesIn('many/cubic')).toHaveLength(45);
});

it('does not take a result with a failed object for a finished one', async () => {
  const run = (tolerance) =>
    tolband('reduce', 'samples/curves.json', '--out-dir', scratch('again'), '--skip-existing', '--tolerance', tolerance);
  expect([(await run('1e-15')).status, (await run('1e-15')).status, filesIn('again')]).toEqual([
    1,
    1,
    ['curves.json', 'curves.json.incomplete'],
  ]);
  expect([(await run('0.01')).status, filesIn('again')]).toEqual([0, ['curves.json']]);
});

it.each([
  [[scratch('archive'), '--out-dir', scratch('x'), '--ends', '1,1'], /for Bézier pieces/],
  [[scratch('archive'), '--out-dir', scratch('archive')], /never overwritten/],
  [[scratch('archive/vase.3dm'), 'samples/vase.3dm', '--out-dir', scratch('x')], /would both be written/],
  [[scratch('archive/vase.3dm'), 'samples/hull.3dm', '-o', scratch('x.3dm')], /need --out-dir/],
  [[scratch('archive'), '--out-dir', scratch('x'), '--tolerance', 'fine'], /not a length/],
])('refuses bad usage before any work: case %#', async (args, message) => {
  expect(await tolband('reduce', ...args)).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
  expect(existsSync(scratch('x'))).toBe(false);
});
