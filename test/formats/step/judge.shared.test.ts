/** Open CASCADE's view of what tolband writes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { readModel, writeModel } from '../../../src/index.js';
import { placements } from '../../../src/model/placement.js';
import { metresPer } from '../../../src/model/units.js';
import { scratchFolder, tolband } from '../../support/cli.js';
import { describeShared, judgeExchange as judge, sharedFiles, sharedPath } from '../../support/shared.js';
import { geometriesIn } from '../rhino/support.js';
import { entitiesOf } from './files.js';
import { BLOCKS, BLOCKS_VOLUME, SHAPES } from './shapes.js';

const scratch = scratchFolder();
const FLAGS = [[[]], [['--polynomial']]];

async function reduced(source, result, flags) {
  const { status, stdout, stderr } = await tolband('reduce', source, '-o', result, '--json', ...flags);
  expect(status, stderr + stdout).toBe(0);
  expect(await tolband('verify', source, result)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Proved/) });
  // The judge does not see pcurves or loose splines.
  const text = readFileSync(result, 'latin1').replace(/\s/g, '');
  const degrees = [...text.matchAll(/(?:B_SPLINE|UNIFORM|BEZIER)_(?:CURVE|SURFACE)(?:_WITH_KNOTS)?\((?:'[^']*',)?(\d+),(\d*)/g)];
  expect(degrees.flatMap(([, u, v]) => [u, v].filter((degree) => degree > 3))).toEqual([]);
  if (flags.length) expect(text.includes('RATIONAL_B_SPLINE')).toBe(false);
  return JSON.parse(stdout);
}

async function judged(model, name) {
  writeFileSync(scratch(name), (await writeModel(model, name)).bytes);
  return judge(scratch(name));
}

describeShared('Open CASCADE', () => {
  // The first call compiles the judge.
  beforeAll(() => judge('samples/vase.step'));

  describe.each(FLAGS)('on STEP files reduced with %j', (flags) => {
    it.concurrent.each(sharedFiles('data/step'))('finds no fault in %s, whose other entities keep their bytes', async (name) => {
      const [source, result] = [sharedPath('data/step', name), scratch(`${flags}${name}`)];
      const { tolerance, units, objects } = await reduced(source, result, flags);
      const [before, after] = [source, result].map((path) => readFileSync(path, 'latin1'));
      if (objects.every(({ status }) => status !== 'reduced')) return expect(after === before).toBe(true);
      const kept = entitiesOf(after);
      const changed = [...entitiesOf(before)].filter(([id, text]) => kept.get(id) !== text);
      expect(changed.filter(([id, text]) => !(kept.has(id) ? /B_SPLINE|UNCERTAINTY_MEASURE/ : /CARTESIAN_POINT/).test(text))).toEqual([]);
      expect((await judge(source, result, '--tolerance', String(1000 * metresPer(units) * tolerance), '--max-degree', '3')).faults).toEqual(
        [],
      );
    });
  });

  describe.each(FLAGS)('on Rhino files delivered with %j', (flags) => {
    it.concurrent.each(sharedFiles('data/3dm'))('reads %s as valid, with its solids and faces, none turned', async (name) => {
      const [source, result] = [sharedPath('data/3dm', name), scratch(`${flags}${name}.step`)];
      const { notes } = await reduced(source, result, flags);
      if (name === 'v3_HumanHead1.3dm') expect(notes.join()).toMatch(/wrong side of a face.* 2 such faces/);
      const facts = await judge(result, '--max-degree', '3', '--quick');
      const model = await readModel(readFileSync(source), name);
      const rhino = geometriesIn(readFileSync(source));
      const placed = placements(model).map(({ object }) => object);
      const faces = placed.map(
        ({ geometry }) => geometry.faces?.length ?? Number(['surface', 'revolution', 'sum'].includes(geometry.type)),
      );
      const solids = placed.filter((object) => object.geometry.type === 'brep' && rhino[model.objects.indexOf(object)].isSolid);
      expect(facts).toMatchObject({
        valid: true,
        facesTurnedByImport: 0,
        readFailures: [],
        solids: solids.length,
        faces: faces.reduce((a, b) => a + b, 0),
      });
    });
  });

  it.concurrent.each(Object.entries(SHAPES))('measures a %s', async (name, [geometry, , { volume, area }]) => {
    const facts = await judged({ units: 'cm', objects: [{ id: 'a', geometry }] }, `${name}.step`);
    expect([facts.valid, facts.facesTurnedByImport, facts.solids > 0]).toEqual([true, 0, !!volume]);
    expect(volume ? facts.volume / 1000 / volume : facts.area / 100 / area).toBeCloseTo(1, 4);
  });

  it('measures scaled and mirrored blocks, and reads names and colours', async () => {
    const objects = BLOCKS.objects.map((object) =>
      object.id === 'cube' ? { ...object, name: "骰子 'A', B", color: [255, 128, 0] } : object,
    );
    const facts = await judged({ ...BLOCKS, objects }, 'blocks.step');
    expect(facts).toMatchObject({ valid: true, solids: 12, facesTurnedByImport: 0, colours: ['#FF8000'] });
    expect(facts.names).toEqual(expect.arrayContaining(['kit', "骰子 'A', B"]));
    expect(facts.volume / BLOCKS_VOLUME).toBeCloseTo(1, 4);
  });
});
