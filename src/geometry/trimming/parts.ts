/** Parts of curves that keep their splines by identity, so that reduction can put others in their place. */
import { curveDomain, remap, segmentDomain } from '../domain.js';
import type { Curve, Point, Range, Segment } from '../types.js';
import { distance, norm } from '../vector.js';

/** But for rounding. openNURBS allows no more of a gap in a polycurve. */
export const isSamePoint = (a: Point, b: Point): boolean => distance(a, b) <= 1e-10 + 1e-14 * norm(a);

/** The splines and arcs under a range, which runs backwards if its first is the greater. */
export function leavesOf(curve: Curve, range: Range): Segment[] {
  if (range[0] === range[1]) return [];
  if (curve.type !== 'polycurve') return [{ curve, range }];
  const isBackwards = range[0] > range[1];
  const leaves = curve.segments.map((segment, i) => {
    const whole = segmentDomain(curve, i);
    const used = [Math.max(Math.min(...range), whole[0]), Math.min(Math.max(...range), whole[1])];
    if (used[1] - used[0] <= 1e-12 * (whole[1] - whole[0])) return [];
    return leavesOf(segment.curve, (isBackwards ? used.reverse() : used).map((t) => remap(t, whole, segment.range)) as Range);
  });
  return (isBackwards ? leaves.reverse() : leaves).flat();
}

/** Each segment keeps its speed, and the first its parameters, negated if it runs backwards. */
export function joined(segments: readonly Segment[]): Curve {
  const [{ curve, range }] = segments;
  if (segments.length === 1 && range[0] < range[1]) {
    if (curveDomain(curve).every((t, end) => t === range[end])) return curve;
    if (curve.type === 'arc') return { ...curve, domain: range, angles: range.map((t) => remap(t, curve.domain, curve.angles)) as Range };
  }
  const breaks = range[0] < range[1] ? [...range] : range.map((t) => 0 - t);
  for (const segment of segments.slice(1)) breaks.push(breaks.at(-1)! + Math.abs(segment.range[1] - segment.range[0]));
  return { type: 'polycurve', segments, breaks: Float64Array.from(breaks) };
}

/** A closed curve over up to one period from anywhere, with the same parameters. */
export function turnedOn(curve: Curve, range: Range): Curve {
  if (curve.type === 'arc') return joined([{ curve, range }]);
  const [low, high] = curveDomain(curve);
  const [period, sliver] = [high - low, 1e-9 * (high - low)];
  const shift = period * Math.floor((range[0] - low + sliver) / period);
  const [from, to] = [Math.max(range[0] - shift, low), range[1] - shift];
  if (!shift && from === low && to === high) return curve;
  const segments: Segment[] = [{ curve, range: [from, Math.min(to, high)] }];
  if (to > high + sliver) segments.push({ curve, range: [low, Math.min(to - period, high)] });
  return { type: 'polycurve', segments, breaks: Float64Array.from(segments[1] ? [range[0], high + shift, range[1]] : range) };
}
