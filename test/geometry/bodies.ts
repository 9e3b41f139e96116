/** Bodies as exchange files hold them, and a judge of the Breps that are made from them. */
import rhino3dm from 'rhino3dm';
import { expect } from 'vitest';
import { curveDomain } from '../../src/geometry/domain.js';
import { curvePoint, surfacePoint } from '../../src/geometry/evaluate.js';
import { trimBody } from '../../src/geometry/exchange/trim-body.js';
import { nearestOnCurve } from '../../src/geometry/projection.js';
import { evenly } from '../../src/geometry/range.js';
import { distance, subtract } from '../../src/geometry/vector.js';
import { writeModel } from '../../src/index.js';
import { tessellateBrep } from '../../src/mesh/index.js';
import { areaOf, sidesOf, volumeOf } from '../mesh/measures.js';
import { modelOf } from '../support/plain-shapes.js';

export const rhino = await rhino3dm();

export const level = (z = 0) => ({ origin: [0, 0, z], xAxis: [1, 0, 0], yAxis: [0, 1, 0] });
export const upright = (x = 0) => ({ origin: [x, 0, 0], xAxis: [1, 0, 0], yAxis: [0, 0, 1] });
export const plane = (frame) => ({ type: 'plane', ...frame });
export const cone = (radius, slope = 0) => ({ type: 'cone', ...level(), radius, slope });
export const torus = (major, minor) => ({ type: 'torus', ...level(), major, minor });
export const revolved = (profile) => ({ type: 'revolved', profile, origin: [0, 0, 0], axis: [0, 0, 1] });
export const ellipse = (frame, a, b = a) => ({ type: 'ellipse', ...frame, a, b });
export const line = (from, to) => ({ type: 'line', origin: from, direction: subtract(to, from) });
export const polar = (angle, z, radius = 1) => [radius * Math.cos(angle), radius * Math.sin(angle), z];
export const edge = (path, start, end = start, reversed = false) => ({ path, vertices: [start, end], reversed });

/** Edges are numbered from 1 here, and negative if they are used backwards. */
export const face = (carrier, reversed, ...loops) => ({
  carrier,
  reversed,
  loops: loops.map((loop) => loop.map((number) => ({ edge: Math.abs(number) - 1, reversed: number < 0 }))),
});

export const body = (vertices, edges, faces) => ({ vertices, edges, faces, shells: [] });

/** A side between the unit circles at z = 0 and z = 2, which have their vertices at these angles, and two caps. */
export const can = (side, [low, high] = [0, 0]) =>
  body(
    [polar(low, 0), polar(high, 2)],
    [edge(ellipse(level(0), 1), 0), edge(ellipse(level(2), 1), 1)],
    [face(side, false, [-2], [1]), face(plane(level(0)), true, [1]), face(plane(level(2)), false, [2])],
  );

/** A side that closes over the circle at z = 0 with no edge at its pole, and that circle's disc. */
export const dome = (side, radius = 1) =>
  body([polar(2, 0, radius)], [edge(ellipse(level(), radius), 0)], [face(side, false, [1]), face(plane(level()), true, [1])]);

/** By how much a trim strays further from its edge or its vertices than their tolerances allow. */
export function worstExcess({ vertices, edges, faces }, steps = 23) {
  let worst = 0;
  for (const { surface, loops } of faces) {
    for (const trim of loops.flatMap(({ trims }) => trims)) {
      const points = evenly(curveDomain(trim.curve), steps).map((t) => surfacePoint(surface, ...curvePoint(trim.curve, t).slice(0, 2)));
      trim.vertices.forEach((i, end) => (worst = Math.max(worst, distance(points.at(-end), vertices[i].point) - vertices[i].tolerance)));
      const own = edges[trim.edge];
      for (const point of own ? points : []) worst = Math.max(worst, nearestOnCurve(own.curve, point).gap - own.tolerance);
    }
  }
  return worst;
}

export async function verdictOn(brep) {
  const { bytes } = await writeModel(modelOf([{ geometry: brep }]), 'brep.3dm');
  const stored = rhino.File3dm.fromByteArray(bytes).objects().get(0).geometry();
  return { log: stored.isValidWithLog[1], isValid: stored.isValid, isSolid: stored.isSolid };
}

/** Trims a body, which must give a valid solid of this volume, or a valid sheet of this area. */
export async function expectTrimmed(given, { volume, area, gap = 1e-4 }) {
  const trimmed = trimBody(given);
  const { brep, faults } = trimmed;
  expect(faults).toEqual([]);
  expect(await verdictOn(brep)).toEqual({ log: '', isValid: true, isSolid: volume !== undefined });
  expect(worstExcess(brep)).toBeLessThan(1e-9);
  expect(Math.max(...brep.edges.map(({ tolerance }) => tolerance))).toBeLessThan(gap);
  const { meshes, failures } = tessellateBrep(brep, { chordTolerance: 2e-3 });
  expect(failures).toEqual([]);
  if (volume === undefined) expect(Math.abs(areaOf(meshes) / area - 1)).toBeLessThan(3e-3);
  else expect([sidesOf(meshes).open, Math.abs(volumeOf(meshes) - volume) < (2e-3 + gap) * areaOf(meshes)]).toEqual([0, true]);
  return trimmed;
}
