import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from 'vitest';
import { readModel, writeModel } from '../../../src/formats/index.js';
import { curveDomain, isCurve, surfaceDomain } from '../../../src/geometry/domain.js';
import { curvePoint, surfacePoint } from '../../../src/geometry/evaluate.js';
import { distance, norm } from '../../../src/geometry/vector.js';
import { ROOT } from '../../support/cli.js';

/** A module of the tests' own, so that nothing of tolband's stands between them and openNURBS. */
export const rhino = await createRequire(import.meta.url)('rhino3dm')();

export const list = (table) => Array.from({ length: table.count }, (_, i) => table.get(i));
export const read = (bytes) => readModel(bytes, 'in.3dm');
export const write = (model, options) => writeModel(model, 'out.3dm', options);
export const rewritten = async (model, options) => read((await write(model, options)).bytes);
export const sample = (name) => readFileSync(join(ROOT, 'samples', name));
export const modelOf = (geometries, more) => ({
  units: 'mm',
  objects: geometries.map((geometry, i) => ({ id: `o${i}`, geometry })),
  ...more,
});
export const withObject = (model, index, change) => ({
  ...model,
  objects: model.objects.with(index, { ...model.objects[index], ...change }),
});

export function open(bytes) {
  const file = rhino.File3dm.fromByteArray(bytes);
  expect(file).toBeTruthy();
  return file;
}

export const geometriesIn = (bytes) => list(open(bytes).objects()).map((object) => object.geometry());

/** A file that rhino3dm writes, after `fill` has put things in it. */
export function built(version, fill) {
  const file = new rhino.File3dm();
  fill(file);
  return file.toByteArrayOptions(Object.assign(new rhino.File3dmWriteOptions(), { version }));
}

export const fileOf = (version, geometries) =>
  built(version, (file) => geometries.forEach((geometry) => file.objects().add(geometry, null)));
export const attributes = (values) => Object.assign(new rhino.ObjectAttributes(), values);
export const quintic = () =>
  rhino.NurbsCurve.create(false, 5, [
    [1, 0, 0],
    [2, 0, 1],
    [4, 0, 2],
    [2, 0, 3],
    [1, 0, 4],
    [3, 0, 5],
    [2, 0, 7],
  ]);

const SHARES = [0, 0.13, 0.382, 0.618, 0.91, 1];
const across = ([start, end]) => SHARES.map((share) => start + share * (end - start));

/** tolband's geometry and openNURBS's have the same domains, and the same points at the same parameters. */
export function expectSameShape(ours, theirs) {
  if (ours.type === 'brep') {
    const brep = theirs instanceof rhino.Extrusion ? theirs.toBrep(true) : theirs;
    const [faces, edges] = [list(brep.faces()), list(brep.edges())];
    expect([ours.faces.map(({ reversed }) => reversed), ours.edges.length]).toEqual([
      faces.map((face) => face.orientationIsReversed),
      edges.length,
    ]);
    faces.forEach((face, i) => expectSameShape(ours.faces[i].surface, face.underlyingSurface()));
    return edges.forEach((edge, i) => expectSameShape(ours.edges[i].curve, edge));
  }
  const domains = isCurve(ours) ? [curveDomain(ours)] : surfaceDomain(ours);
  expect(domains.flat().map((t) => t + 0)).toEqual(
    (isCurve(ours) ? theirs.domain : [...theirs.domain(0), ...theirs.domain(1)]).map((t) => t + 0),
  );
  const pairs = isCurve(ours)
    ? across(domains[0]).map((t) => [curvePoint(ours, t), theirs.pointAt(t)])
    : across(domains[0]).flatMap((u) => across(domains[1]).map((v) => [surfacePoint(ours, u, v), theirs.pointAt(u, v)]));
  expect(Math.max(...pairs.map(([a, b]) => distance(a, b) / (1 + norm(b))))).toBeLessThan(1e-12);
}

export const defectIn = (geometry) => (geometry.isValid ? '' : geometry.isValidWithLog[1] || 'invalid');
