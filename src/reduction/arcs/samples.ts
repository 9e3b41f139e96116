/** A plane curve as runs of samples between its corners, close enough together that a fit need look at nothing else. */
import { Unreachable } from '../../errors.js';
import { curveDomain } from '../../geometry/domain.js';
import { curveDerivatives } from '../../geometry/evaluate.js';
import { evenly } from '../../geometry/range.js';
import type { NurbsCurve } from '../../geometry/types.js';

/** A point with a unit tangent. */
export interface Pose {
  x: number;
  y: number;
  tx: number;
  ty: number;
}

export interface Sample extends Pose {
  isKnot: boolean;
  /** The longer of the steps to its neighbours. */
  step: number;
}

export interface Limits {
  distance: number;
  /** Between the tangents, in radians. */
  angle: number;
  /** Features that are smaller than this count as points. */
  speck: number;
  /** Arcs of a larger radius are avoided, as their ends lose digits. */
  radius: number;
  /** Lines only. */
  straight: boolean;
}

const MOST_SAMPLES = 4_000_000;

/** In radians: the least kink at a knot that is a corner, as for splines, and the most that one step may turn. */
const [KINK, STEP_TURN] = [1e-4, 0.1];

export const apart = (a: Pose, b: Pose): number => Math.sqrt((b.x - a.x) ** 2 + (b.y - a.y) ** 2);

/** From a pose's tangent to a vector, anticlockwise. */
export const angleTo = ({ tx, ty }: Pose, x: number, y: number): number => Math.atan2(tx * y - ty * x, tx * x + ty * y);

/** `inwards` is a small step into the span, which gives the tangent where the curve stands still. */
function sampleAt(span: NurbsCurve, t: number, inwards: number, isKnot = false): Sample {
  const [[x, y], own] = curveDerivatives(span, t, 1);
  const other = isKnot || !(own[0] || own[1]) ? curveDerivatives(span, t + inwards, 1)[1] : own;
  const [dx, dy] = Math.hypot(own[0], own[1]) > Math.hypot(other[0], other[1]) / 2 ? own : other;
  const speed = Math.sqrt(dx * dx + dy * dy);
  return { x, y, tx: speed ? dx / speed : 1, ty: speed ? dy / speed : 0, isKnot, step: 0 };
}

/**
 * A step h has the skew κ′h²/6 between its ends' angles to its chord. The best arcs of length l miss by κ′l³/125, so this puts 25
 * samples or more on each. A chord misses by κl²/8, and gets 8 or more.
 */
function isFine(a: Sample, b: Sample, { distance, angle, straight }: Limits): boolean {
  const [from, to] = [a, b].map((end) => angleTo(end, b.x - a.x, b.y - a.y));
  const [turn, skew, step] = [Math.abs(from) + Math.abs(to), Math.abs(from + to), apart(a, b)];
  return (
    turn <= STEP_TURN &&
    (straight ? turn * step <= distance / 8 && turn <= angle / 4 : skew * step <= distance / 800 && skew <= angle / 100)
  );
}

function sampleSpan(span: NurbsCurve, limits: Limits, samples: Sample[]): void {
  const [start, end] = curveDomain(span);
  const inwards = 1e-7 * (end - start);
  const open = evenly([start, end], Math.max(4, 2 * span.degree))
    .map((t) => ({ t, sample: sampleAt(span, t, t === end ? -inwards : inwards, t === start || t === end) }))
    .reverse();
  for (let last = open.pop()!; samples.push(last.sample) && open.length; last = open.pop()!) {
    for (;;) {
      const next = open.at(-1)!;
      const t = (last.t + next.t) / 2;
      if (t === last.t || t === next.t || apart(last.sample, next.sample) <= limits.speck || isFine(last.sample, next.sample, limits)) {
        break;
      }
      open.push({ t, sample: sampleAt(span, t, inwards) });
    }
    if (samples.length > MOST_SAMPLES) throw new Unreachable('it would need too many arcs: choose a larger tolerance');
  }
}

/** The spans are Bézier curves in the plane z = 0. Runs meet at corners and cusps, and part where the curve has a gap. */
export function runsOf(spans: readonly NurbsCurve[], limits: Limits): Sample[][] {
  const samples: Sample[] = [];
  for (const span of spans) {
    if (span.points.some((value, at) => Math.abs(value - span.points[at % 3]) > limits.speck / 1000)) sampleSpan(span, limits, samples);
  }
  const runs = [samples.slice(0, 1)];
  samples.slice(1).forEach((sample, i) => {
    const run = runs.at(-1)!;
    const last = run.at(-1)!;
    const [step, turn] = [apart(last, sample), Math.abs(angleTo(last, sample.tx, sample.ty))];
    const isJoint = sample.isKnot && samples[i].isKnot;
    if (isJoint && step > 2 * limits.speck) return runs.push([sample]);
    const around = Math.max(last.step, apart(sample, samples[i + 2] ?? sample));
    const isCorner = isJoint ? turn > Math.min(KINK, limits.distance / (4 * around)) : step <= limits.speck && turn > 3 * STEP_TURN;
    if (isCorner || isJoint) {
      // What ends a span or the curve keeps its place.
      if (sample.isKnot && run.length > 1) Object.assign(last, { x: sample.x, y: sample.y, isKnot: true });
      return isCorner && runs.push([{ ...sample, x: last.x, y: last.y, isKnot: true }]);
    }
    if (!step) return (last.isKnot ||= sample.isKnot);
    [last.step, sample.step] = [Math.max(last.step, step), step];
    return run.push(sample);
  });
  return runs.filter(({ length }) => length > 1);
}
