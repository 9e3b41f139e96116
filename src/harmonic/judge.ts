/** What is wrong with an untrimmed patch, held against the rim that it was made for. All of it is sampled. */
import { curvePoint } from '../geometry/evaluate.js';
import { evenly } from '../geometry/range.js';
import { cross, distance, dot, normalize, scale } from '../geometry/vector.js';
import type { Shape } from './measure.js';
import { fromCell, type Patch } from './patch.js';
import { findStray, jointFaults, readJoint, type Fault, type Probe, type Reading } from './rim/joint.js';
import type { Limits, Rim } from './rim/rim.js';
import { inset } from './rim/stations.js';
import { cellJets } from './solve/jets.js';
import { bordersOf } from './tangency/borders.js';

/** On the nearest side that runs the boundary's way, since two meet at each corner. */
function probeOf(patch: Patch, { loops: [{ stations }] }: Rim, reach: number): Probe {
  const sides = bordersOf({ id: '', geometry: patch }, [stations[0].point], reach);
  return ({ piece, t, point, tangent }) => {
    const inner = curvePoint(piece.curve, inset(piece, t));
    const [foot] = sides
      .flatMap((side) => side.find(inner) ?? [])
      .filter((other) => Math.abs(dot(normalize(other.tangent), tangent)) > 0.9)
      .sort((a, b) => distance(a.point, inner) - distance(b.point, inner));
    // The edges have a proved bound, so only the normal is read.
    const normal = foot && scale(normalize(cross(foot.outward, foot.tangent)), Math.sign(dot(foot.tangent, tangent)));
    return { point, normal: normal ?? [0, 0, 0] };
  };
}

export function judgePatch(patch: Patch, shape: Shape, rim: Rim, limits: Limits): { readings: Reading[]; faults: Fault[] } {
  const [loop] = rim.loops;
  const readings = readJoint(loop, loop.stations, probeOf(patch, rim, 4 * limits.tolerance), limits);
  const shares = evenly([0.05, 0.95], 9);
  const points = shares.flatMap((s) =>
    shares.map((t) => {
      const [u, v] = fromCell(patch, s, t);
      return cellJets(patch, [u, v], 1)(u, v)[0];
    }),
  );
  const faults: Fault[] = [
    ...shape.folds.map((at): Fault => ({ kind: 'fold', at })),
    ...(shape.crease > limits.angle ? [{ kind: 'crease', at: shape.creaseAt!, value: shape.crease } as const] : []),
    ...findStray(rim, shape.area, points),
    ...jointFaults(loop, readings, limits),
  ];
  return { readings, faults };
}
