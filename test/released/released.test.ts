/** What a release wrote opens in every later one, and what it offered stays. Every expected value here was recorded by the release. */
import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { parseTolerances, readBands, readModel, stringifyModel } from '../../src/index.js';
import { findSchemaFault } from '../../src/schemas.js';
import { ROOT, tolband } from '../support/cli.js';
import { outputsOf, post, requestOf, rhino, serve } from '../support/hops.js';
import { describeShared, sharedFiles, sharedPath } from '../support/shared.js';
import { commandsIn, fileOptionsOf, flagsIn, plain, signatureOf } from './offered.js';

const jsonOf = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const open = (folder, name) => readModel(readFileSync(join(folder, name)), name);
const missing = (released, present) => released.filter((name) => !present.includes(name));
const { exports } = jsonOf(ROOT, 'package.json');

const { url, close } = await serve({ workers: 1 });
afterAll(close);

/** `source` is the file that reduced.3dm was made from, and `points` is what banded.3dm was checked with. */
function releaseTests(folder, { source, points }) {
  const contents = jsonOf(folder, 'contents.json');
  const offered = jsonOf(folder, 'offered.json');
  const entries = Object.keys(offered).filter((key) => key.startsWith('.'));
  const commands = missing(Object.keys(offered), entries);

  it.each(Object.keys(contents))('%s opens whole', async (name) => {
    const model = await open(folder, name);
    expect(model.notes ?? []).toEqual([]);
    expect(JSON.parse(stringifyModel(model))).toEqual(contents[name]);
  });

  it.each(readdirSync(folder).filter((name) => name.startsWith('report-')))('%s meets its schema', (name) => {
    const report = jsonOf(folder, name);
    expect(findSchemaFault(`report-${report.command ?? 'batch'}`, report)).toBeUndefined();
  });

  it('its reduction is proved within the tolerance that it recorded', async () => {
    const { status, stdout } = await tolband('verify', join(folder, source), join(folder, 'reduced.3dm'), '--json');
    expect([status, JSON.parse(stdout).tolerance]).toEqual([0, jsonOf(folder, 'report-verify.json').tolerance]);
  });

  it.each(['banded.3dm', 'banded.glb', 'banded.json'])('the bands of %s judge a part as they did', async (name) => {
    const { stdout } = await tolband('check', join(folder, name), join(folder, points), '--json');
    expect(JSON.parse(stdout).characteristics).toMatchObject(
      jsonOf(folder, 'report-check.json').characteristics.map(({ label, callout, limits, points, pass, value }) => ({
        label,
        callout,
        limits,
        points,
        pass,
        value: expect.closeTo(value, 9),
      })),
    );
  });

  it.each(entries)('the entry %s has its exports', async (entry) => {
    expect(missing(offered[entry], Object.keys(await import(join(ROOT, exports[entry].default))))).toEqual([]);
  });

  it.each(commands)('the command %s has its flags', async (command) => {
    expect(commandsIn((await tolband('--help')).stdout)).toContain(command);
    expect(missing(offered[command], flagsIn((await tolband(command, '--help')).stdout))).toEqual([]);
  });
}

const pinned = readdirSync(import.meta.dirname).filter((name) => existsSync(join(import.meta.dirname, name, 'offered.json')));

describe.each(pinned)('release %s', (release) => {
  const folder = join(import.meta.dirname, release);
  const { callouts, bands } = jsonOf(folder, 'records.json');
  const { components, files } = jsonOf(folder, 'server.json');

  releaseTests(folder, { source: 'source.json', points: 'points.csv' });

  it('its tolerance file gives the same callouts', () => {
    expect(parseTolerances(readFileSync(join(folder, 'tolerances.json')))).toMatchObject(callouts);
  });

  it.each(['banded.3dm', 'banded.glb', 'banded.json'])('%s gives the same bands and nets', async (name) => {
    expect(plain((await open(folder, name)).objects.flatMap(readBands))).toMatchObject(bands);
  });

  it.each(components)(
    'the component $Uri keeps its parameters in their places, and needs no new input',
    async ({ Uri, Inputs, Outputs }) => {
      const present = signatureOf(await (await fetch(url + Uri)).json());
      expect(present.Inputs.slice(0, Inputs.length)).toMatchObject(Inputs);
      expect(present.Outputs.slice(0, Outputs.length)).toMatchObject(Outputs);
      expect(present.Inputs.slice(Inputs.length).filter((input) => !('Default' in input) && input.AtLeast !== 0)).toEqual([]);
      expect(await (await fetch(url)).json()).toContainEqual(expect.objectContaining({ Uri }));
      expect(await post(`${url}/io`, { pointer: Uri })).toMatchObject({
        status: 200,
        InputNames: expect.arrayContaining(Inputs.map(({ Name }) => Name)),
      });
    },
  );

  it.each(Object.keys(files))('the route /files/%s has its options', async (operation) => {
    expect(missing(files[operation], await fileOptionsOf(url, operation, readFileSync(join(folder, 'filled.3dm'))))).toEqual([]);
  });
});

describe('the routes of every release', () => {
  it.each(['/health', '/healthcheck'])('GET %s', async (route) => {
    expect(await (await fetch(url + route)).json()).toMatchObject({ status: 'ok', jobs: 0, capacity: expect.any(Number) });
  });

  it.each(['/solve', '/grasshopper'])('POST %s', async (route) => {
    const reply = await post(url + route, requestOf('reduce', { Geometry: [new rhino.LineCurve([0, 0, 0], [1, 0, 0])] }));
    expect([reply.status, Object.values(outputsOf(reply).Bound)]).toEqual([200, [[0]]]);
  });
});

describeShared(
  'what outside programs hold',
  () => {
    describe.each(sharedFiles('released'))('of release %s', (release) => {
      const folder = sharedPath('released', release);
      releaseTests(folder, { source: 'hull.3dm', points: 'top.csv' });

      it('its tolerance file gives its callouts', () => {
        const path = join(folder, 'vase-tolerances.json');
        expect(parseTolerances(readFileSync(path))).toMatchObject(
          jsonOf(path).callouts.map(({ name, faces, profile }) => ({ name, faces, profile: `${profile} mm` })),
        );
      });
    });
  },
  'released',
);
