/** Arcs and lines in the plane, and whether they pass samples closely enough. */
import { angleTo, apart, type Limits, type Pose, type Sample } from './samples.js';

/** An arc, or a line if it has no curvature. Both its curvature and its sweep are positive to the left. */
export interface Bow {
  from: Pose;
  to: Pose;
  curvature: number;
  sweep: number;
}

/** In radians: an arc whose ends are this near its chord's direction becomes the chord, so joints are tangent to twice this. */
export const FLAT = 1e-6;

export function turned({ x, y, tx, ty }: Pose, angle: number): Pose {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { x, y, tx: cos * tx - sin * ty, ty: sin * tx + cos * ty };
}

/** Along the pose's tangent to the place of `end`. */
export function bowTo(from: Pose, end: Pose): Bow {
  const half = angleTo(from, end.x - from.x, end.y - from.y);
  const to = { ...turned(from, 2 * half), x: end.x, y: end.y };
  if (Math.abs(half) < FLAT) return { from: turned(from, half), to, curvature: 0, sweep: 0 };
  return { from, to, curvature: (2 * Math.sin(half)) / apart(from, end), sweep: 2 * half };
}

export const chord = (from: Pose, to: Pose): Bow => bowTo(turned(from, angleTo(from, to.x - from.x, to.y - from.y)), to);

/** The joints of all biarcs between two poses lie on one arc through both, and `share` says where on it. */
export function biarc(from: Pose, to: Pose, share: number): Bow[] {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const [lead, trail] = [angleTo(from, dx, dy), angleTo(to, dx, dy)];
  const half = (trail - lead) / 2;
  const reach = apart(from, to) * (Math.abs(half) > 1e-9 ? Math.sin(half * share) / Math.sin(half) : share);
  const { tx, ty } = turned(from, lead + half * (1 - share));
  const first = bowTo(from, { x: from.x + reach * tx, y: from.y + reach * ty, tx, ty });
  return [first, bowTo(first.to, to)];
}

/** The tangent of the widest angle at a sample. A wider one could hide a swing between it and the next. */
export const slopeAt = ({ step }: Sample, { distance, angle }: Limits): number => Math.min(angle, (0.6 * distance) / step);

/**
 * Whether the bows pass the samples from `first` to `last`. A point (x, y) in a bow's frame is d to its left if
 * κ (x² + y² − d²) = 2 (y − d), and the tangent beside it is (1 − κy, κx).
 */
export function fits(bows: readonly Bow[], samples: readonly Sample[], first: number, last: number, limits: Limits): boolean {
  const { distance } = limits;
  if (bows.length > 1 && !bows.every(({ sweep }) => Math.abs(sweep) < 3)) return false;
  for (let i = first, k = 0; i <= last; i++) {
    const sample = samples[i];
    const next = bows[k + 1]?.from;
    if (next && (sample.x - next.x) * next.tx + (sample.y - next.y) * next.ty > 0) k++;
    const { from, curvature, sweep } = bows[k];
    const [dx, dy] = [sample.x - from.x, sample.y - from.y];
    const [x, y] = [dx * from.tx + dy * from.ty, dy * from.tx - dx * from.ty];
    const [tx, ty] = [sample.tx * from.tx + sample.ty * from.ty, sample.ty * from.tx - sample.tx * from.ty];
    const [along, across] = [tx + curvature * (x * ty - y * tx), ty - curvature * (y * ty + x * tx)];
    const slope = curvature && Math.abs(curvature) * limits.radius < 1 ? Math.abs(sweep) / 2 : Infinity;
    if (!(Math.abs(curvature * (x * x + y * y - distance * distance) - 2 * y) <= 2 * distance)) return false;
    if (!(Math.abs(across) <= along * Math.min(slope, limits.straight ? limits.angle : slopeAt(sample, limits)))) return false;
  }
  return true;
}

/** The one line or arc that passes all these samples, with its ends on theirs and turned by at most `play`. */
export function soleBow(samples: readonly Sample[], first: number, last: number, limits: Limits, play: number): Bow | undefined {
  const [start, end] = [samples[first], samples[last]];
  let turn = 0;
  for (let i = first; i < last; i++) turn += angleTo(samples[i], samples[i + 1].tx, samples[i + 1].ty);
  const holds = (bow: Bow): boolean =>
    Math.abs(bow.sweep - turn) < 1 &&
    Math.max(Math.abs(angleTo(bow.from, start.tx, start.ty)), Math.abs(angleTo(bow.to, end.tx, end.ty))) <= play &&
    fits([bow], samples, first, last, limits);
  const isClosed = !apart(start, end);
  if (!isClosed && holds(chord(start, end))) return chord(start, end);
  if (limits.straight || last - first < 3) return undefined;
  // The circle through three points leaves the first in the direction of the complex number a b / (b − a).
  const [a, b] = (isClosed ? [1 / 3, 2 / 3] : [1 / 2, 1]).map((share) => samples[Math.round(first + share * (last - first))]);
  const toward = (from: Pose, to: Pose): number => angleTo(start, to.x - from.x, to.y - from.y);
  const open = bowTo(turned(start, toward(start, a) + toward(start, b) - toward(a, b)), b);
  const bow = isClosed ? { ...open, to: open.from, sweep: Math.sign(open.sweep) * 2 * Math.PI } : open;
  return holds(bow) ? bow : undefined;
}

/** The greatest number from `least` to `most` that passes, or `least`, if those that pass come first. */
export function furthest(least: number, most: number, passes: (index: number) => boolean): number {
  let [good, bad] = [least, most + 1];
  for (let step = 1; bad - good > 1; step *= 2) {
    const next = bad > most ? Math.min(good + step, most) : (good + bad) >> 1;
    if (passes(next)) good = next;
    else bad = next;
  }
  return good;
}
