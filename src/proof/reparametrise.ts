/** A shape in another's parameters: reversed, with u and v swapped, or on another domain. docs/guarantee.md counts the rounding. */
import { reverseEntries } from '../geometry/bezier/bernstein.js';
import { looseBox } from '../geometry/box.js';
import { curveDomain, isCurve, remap, surfaceDomain } from '../geometry/domain.js';
import { ROUNDOFF, roundUp } from '../geometry/rounding.js';
import { curveOver } from '../geometry/spline/curve-part.js';
import { surfaceSize, transposeSurface } from '../geometry/spline/net.js';
import { IDENTITY } from '../geometry/transform.js';
import { transformCurve } from '../geometry/transform-shape.js';
import type { Curve, Freeform, NurbsSurface, Range, Revolution, Surface } from '../geometry/types.js';
import { asTensor } from './difference.js';
import { splineForm } from './enclosure.js';
import { netJumps, netSpeeds } from './speed.js';

/** How a result's parameters run, seen from its source. Domains are mapped evenly onto each other. */
export interface Alignment {
  /** Whether its v is the source's u. */
  swapped: boolean;
  /** For the source's t, or its u and v: whether the result runs the other way. */
  reversed: readonly boolean[];
}

export const ALIGNED: Alignment = { swapped: false, reversed: [] };

/** Whether it turns a tangent, or Sᵤ × Sᵥ, round. */
export const flips = ({ swapped, reversed }: Alignment): boolean => reversed.reduce((odd, each) => odd !== each, swapped);

/** A triangle's are those of its tensor patch. */
export function domainsOf(shape: Freeform): Range[] {
  if (isCurve(shape)) return [curveDomain(shape)];
  return shape.type === 'triangle' ? [0, 1].map(() => [0, 1]) : surfaceDomain(shape);
}

/** For each of the source's directions: the range that the result runs through, and the domain that it is mapped onto. */
type Maps = readonly (readonly [from: Range, to: Range])[];

const isSame = ([from, to]: Maps[number]): boolean => from[0] === to[0] && from[1] === to[1];

/** Undefined if there is nothing to map. */
function mapsOf(source: Freeform, result: Freeform, { swapped, reversed }: Alignment): Maps | undefined {
  const own = domainsOf(result);
  const maps = domainsOf(source).map((to, d): Maps[number] => {
    const [start, end] = own[swapped ? 1 - d : d];
    return [reversed[d] ? [end, start] : [start, end], to];
  });
  return swapped || !maps.every(isSame) ? maps : undefined;
}

const mappedCurve = (curve: Curve, map: Maps[number]): Curve => (isSame(map) ? curve : curveOver(curve, ...map));

/** `play` is how far rounding may have moved a knot, in the old parameter. */
function mappedKnots(knots: Float64Array, [from, to]: Maps[number]): { knots: Float64Array; play: number } {
  const rate = (from[1] - from[0]) / (to[1] - to[0]);
  const isExact = isSame([from, to]) || isSame([from, [-to[0], -to[1]]]);
  let play = 0;
  const mapped = knots.map((knot) => {
    if (isExact) return rate * knot;
    const value = remap(knot, from, to);
    if (!from.includes(knot)) play = Math.max(play, 8 * ROUNDOFF * (Math.abs(knot - from[0]) + Math.abs(value * rate)));
    return (knot - from[1]) * rate > 0 ? Math.max(value, to[1]) : Math.min(value, to[1]);
  });
  return { knots: rate < 0 ? mapped.reverse() : mapped, play };
}

function reversedAlongU(net: NurbsSurface): NurbsSurface {
  const columns = surfaceSize(net)[1];
  return { ...net, points: reverseEntries(net.points, 3 * columns), weights: net.weights && reverseEntries(net.weights, columns) };
}

export interface Reparametrised<Shape extends Freeform = Freeform> {
  /** Its radii are no longer of use. */
  shape: Shape;
  /** Proved: it is no further than this from the exactly mapped result. */
  slack: number;
}

function mappedNet(given: NurbsSurface, swapped: boolean, maps: Maps): Reparametrised<NurbsSurface> {
  const old = swapped ? transposeSurface(given) : given;
  const [u, v] = maps.map((map, d) => mappedKnots(old.knots[d], map));
  const [backU, backV] = maps.map(([from]) => from[0] > from[1]);
  let net: NurbsSurface = { ...old, knots: [u.knots, v.knots] };
  if (backU) net = reversedAlongU(net);
  if (backV) net = transposeSurface(reversedAlongU(transposeSurface(net)));
  if (!u.play && !v.play) return { shape: net, slack: 0 };
  const [a, b] = netSpeeds(asTensor(old), [], [u.play, v.play]);
  return { shape: net, slack: roundUp(a * u.play + b * v.play + netJumps(asTensor(old))) };
}

function mappedRevolution(surface: Revolution, swapped: boolean, maps: Maps): Revolution {
  const transposed = surface.transposed !== swapped;
  const [[from, domain], along] = transposed ? maps.toReversed() : maps;
  const { axis, angles } = surface;
  const back: Partial<Revolution> = from[0] > from[1] ? { axis: [axis[1], axis[0]], angles: [-angles[1], -angles[0]] } : {};
  return { ...surface, ...back, transposed, domain, profile: mappedCurve(surface.profile, along) };
}

/** The result with the source's parameters, or itself if it has them. Both are curves, or neither is. Only a net's knots are rounded. */
export function reparametrised(source: Freeform, result: Freeform, alignment: Alignment): Reparametrised {
  const [maps, { swapped }] = [mapsOf(source, result, alignment), alignment];
  if (!maps) return { shape: result, slack: 0 };
  if (isCurve(result)) return { shape: mappedCurve(result, maps[0]), slack: 0 };
  if (result.type === 'revolution') return { shape: mappedRevolution(result, swapped, maps), slack: 0 };
  if (result.type === 'sum') {
    const [u, v] = maps.map((map, d) => mappedCurve(result.curves[swapped ? 1 - d : d], map));
    return { shape: { ...result, curves: [u, v] }, slack: 0 };
  }
  if (result.type === 'surface') return mappedNet(result, swapped, maps);
  const form = splineForm(result);
  const { shape, slack } = mappedNet(form.net, swapped, maps);
  return { shape, slack: roundUp(slack + form.slack) };
}

/** A trim of the result's surface in the parameters of the source's. `play` is how far rounding may have moved it along u and v. */
export function mappedTrim(source: Surface, result: Surface, alignment: Alignment, trim: Curve): { curve: Curve; play?: number[] } {
  const maps = mapsOf(source, result, alignment);
  if (!maps) return { curve: trim };
  const [{ min, max }, transform] = [looseBox(trim), [...IDENTITY].fill(0, 0, 8)];
  const play = maps.map(([from, to], d) => {
    const [own, rate] = [alignment.swapped ? 1 - d : d, (to[1] - to[0]) / (from[1] - from[0])];
    [transform[4 * d + own], transform[4 * d + 3]] = [rate, to[0] - rate * from[0]];
    return 32 * ROUNDOFF * (Math.abs(rate) * (Math.max(-min[own], max[own]) + Math.abs(from[0])) + Math.abs(to[0]));
  });
  return { curve: transformCurve(transform, trim), play };
}
