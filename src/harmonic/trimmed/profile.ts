/** The curvature that a four-sided hole's own sides ask for inside it, so that a groove or a bead runs on through the patch. */
import { between, clamp, evenly, interpolate } from '../../geometry/range.js';
import type { NurbsSurface, Range } from '../../geometry/types.js';
import { distance, dot, subtract } from '../../geometry/vector.js';
import { normalAt, type Pin, type Sheet } from './sheet.js';

export type Profile = (u: number, v: number) => number;

const STEPS = 48;

/** The side's normal curvature along parameter d, and its mean place in the other. */
function sideProfile(surface: NurbsSurface, pins: readonly Pin[], d: number): { at(x: number): number; place: number } {
  const [xs, lengths, turns] = [[pins[0].uv[d]], [0], [0]];
  const sense = Math.sign(pins.at(-1)!.uv[d] - xs[0]);
  pins.slice(1).forEach(({ piece, point, tangent, uv }, i) => {
    xs.push(sense * Math.max(sense * uv[d], sense * xs[i]));
    lengths.push(lengths[i] + distance(point, pins[i].point));
    turns.push(turns[i] + (piece === pins[i].piece && !piece.tiny ? dot(subtract(tangent, pins[i].tangent), normalAt(surface, uv)) : 0));
  });
  if (sense < 0) for (const list of [xs, lengths, turns]) list.reverse();
  const range: Range = [xs[0], xs.at(-1)!];
  const stops = evenly(range, STEPS);
  const curvatures = stops.map((_, i) => {
    const [turn, length] = [turns, lengths].map(
      (ys) => interpolate(xs, ys, stops[i + 1] ?? range[1]) - interpolate(xs, ys, stops[i - 1] ?? range[0]),
    );
    return turn / length || 0;
  });
  return {
    at: (x) => interpolate(stops, curvatures, clamp(x, range)),
    place: pins.reduce((sum, { uv }) => sum + uv[1 - d], 0) / pins.length,
  };
}

/** κ₁ + κ₂ at (u, v), each blended between two opposite sides. It is 0 over a domain that is no rectangle. */
export function profileOf({ surface, pins: [loop] }: Sheet): Profile {
  if (loop[0].side === undefined) return () => 0;
  const start = loop.findIndex(({ side }, i) => side !== loop.at(i - 1)!.side);
  const ordered = [...loop.slice(start), ...loop.slice(0, start)];
  const sides = [0, 1, 2, 3].map((k) =>
    sideProfile(
      surface,
      ordered.filter(({ side }) => side === k),
      k % 2,
    ),
  );
  const blend = (d: number, along: number, across: number): number =>
    between(sides[d].at(along), sides[d + 2].at(along), (across - sides[d].place) / (sides[d + 2].place - sides[d].place));
  return (u, v) => blend(0, u, v) + blend(1, v, u);
}
