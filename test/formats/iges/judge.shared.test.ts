/** Real IGES files, and Open CASCADE's view of what tolband writes. */
import { readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { isSurface } from '../../../src/geometry/domain.js';
import { transformMesh } from '../../../src/geometry/transform-mesh.js';
import { readModel, writeModel } from '../../../src/index.js';
import { defaultChordTolerance, tessellate } from '../../../src/mesh/index.js';
import { placements } from '../../../src/model/placement.js';
import { metresPer } from '../../../src/model/units.js';
import { areaOf, volumeOf } from '../../mesh/measures.js';
import { runNode, scratchFolder, tolband } from '../../support/cli.js';
import { describeShared, judgeExchange as judge, sharedFiles, sharedPath } from '../../support/shared.js';
import { geometriesIn } from '../rhino/support.js';
import { SHAPES } from '../step/shapes.js';
import { entitiesOf, splinesIn } from './files.js';

const scratch = scratchFolder();
const FLAGS = [[[]], [['--polynomial']]];

/** The importer bridges two gaps of 0.00015 mm in the trims of D301 with edges of its own, but not once the surface has no weights. */
const FEWER_SLIVERS = ['count: edges went from 4640 to 4638', 'count: freeEdges went from 4640 to 4638'];

async function reduced(source, result, flags) {
  const { status, stdout, stderr } = await tolband('reduce', source, '-o', result, '--json', ...flags);
  expect(status, stderr + stdout).toBe(0);
  expect(await tolband('verify', source, result)).toMatchObject({ status: 0, stdout: expect.stringMatching(/^Proved/) });
  // The judge drops some curves and makes up others, so degrees are read from the text.
  const splines = splinesIn(readFileSync(result, 'latin1'));
  expect(splines.filter(({ degree, rational }) => degree > 3 || (rational && flags.length))).toEqual([]);
  return JSON.parse(stdout);
}

/** Of all its faces as they are meshed, in mm. */
function measured(model) {
  const mm = 1000 * (metresPer(model.units) ?? 1e-3);
  const meshes = placements(model).flatMap(({ object: { geometry }, transform }) => {
    if (geometry.type !== 'brep' && !isSurface(geometry)) return [];
    return tessellate(geometry, { chordTolerance: defaultChordTolerance(geometry) }).meshes.map((mesh) => transformMesh(transform, mesh));
  });
  return { faces: meshes.length, area: areaOf(meshes) * mm ** 2, volume: volumeOf(meshes) * mm ** 3 };
}

describeShared('IGES beside Open CASCADE', () => {
  // The first call compiles the judge.
  beforeAll(() => judge('samples/vase.step'));

  describe.each(FLAGS)('reduced with %j', (flags) => {
    it.concurrent.each(sharedFiles('data/iges'))('%s has no fault, and its other entities keep their bytes', async (name) => {
      const [source, result] = [sharedPath('data/iges', name), scratch(`${flags}${name}`)];
      const { tolerance, units, objects } = await reduced(source, result, flags);
      const [before, after] = [source, result].map((path) => readFileSync(path, 'latin1'));
      if (objects.every(({ status }) => status !== 'reduced')) return expect(after === before).toBe(true);
      const [old, kept] = [before, after].map(entitiesOf);
      expect([...kept.values()].map(({ entry }) => entry)).toEqual([...old.values()].map(({ entry }) => entry));
      const changed = [...old].filter(([id, { lines }]) => String(kept.get(id).lines) !== String(lines));
      expect(changed.filter(([, { fields }]) => ![126, 128].includes(fields[0]))).toEqual([]);
      const inMm = String(1000 * metresPer(units) * tolerance);
      const { stdout } = await runNode([sharedPath('tools/check-exchange.mjs'), source, result, '--tolerance', inMm]);
      expect(JSON.parse(stdout).faults).toEqual(flags.length && name === 'solidworks-impeller.igs' ? FEWER_SLIVERS : []);
    });
  });

  it.concurrent.each(sharedFiles('data/iges'))('%s is read as valid Breps of the same area', async (name) => {
    const path = sharedPath('data/iges', name);
    const model = await readModel(readFileSync(path), name);
    expect([...model.origin.stored.values()].flatMap(({ fault }) => fault ?? [])).toEqual([]);
    const geometries = geometriesIn((await writeModel(model, 'x.3dm')).bytes);
    expect(geometries.flatMap(({ isValidWithLog: [isValid, log] }) => (isValid ? [] : log))).toEqual([]);
    const [ours, theirs] = [measured(model), await judge(path, '--plain')];
    expect(ours.area / theirs.area).toBeCloseTo(1, 2);
    expect(geometries.filter(({ isSolid }) => isSolid).length).toBe(theirs.solids);
    if (theirs.solids) expect(ours.volume / theirs.volume).toBeCloseTo(1, 2);
  });

  it.concurrent.each(['dtmb-5415-bow.iges', 'made-gripper-solid.igs'])(
    '%s, whose gaps exceed its resolution, goes on to STEP',
    async (name) => {
      const [source, result] = [sharedPath('data/iges', name), scratch(`${name}.step`)];
      expect((await tolband('reduce', source, '-o', result, '--polynomial')).status).toBe(0);
      expect((await tolband('verify', source, result)).stdout).toMatch(/^Proved/);
      const [before, after] = [await judge(source, '--plain'), await judge(result, '--plain', '--max-degree', '3')];
      expect(after.area / before.area).toBeCloseTo(1, 3);
    },
  );

  const inRhino = (name) => ['3dm', name];
  describe.each([
    [[], [...['sphere.3dm', 'v4_MechPartA.3dm', 'v5_extrusions.3dm'].map(inRhino), ['step', 'fusion-gripper.step']]],
    [['--polynomial'], sharedFiles('data/3dm').map(inRhino)],
  ])('delivered with %j', (flags, sources) => {
    it.concurrent.each(sources)('%s/%s is read with its faces and their area', async (folder, name) => {
      const [source, result] = [sharedPath('data', folder, name), scratch(`${flags}${name}.igs`)];
      await reduced(source, result, flags);
      const { faces, area } = measured(await readModel(readFileSync(source), name));
      const facts = await judge(result, '--plain');
      expect(facts).toMatchObject({ faces, readFailures: [] });
      expect(Math.abs(facts.area - area)).toBeLessThanOrEqual(5e-3 * area);
    });
  });

  it.concurrent.each(Object.entries(SHAPES))('a %s has its area', async (name, [geometry]) => {
    const model = { units: 'cm', objects: [{ id: 'a', geometry }] };
    writeFileSync(scratch(`${name}.igs`), (await writeModel(model, 'a.igs')).bytes);
    const facts = await judge(scratch(`${name}.igs`));
    expect(facts.valid).toBe(true);
    expect(facts.area / measured(model).area).toBeCloseTo(1, 2);
  });
});
