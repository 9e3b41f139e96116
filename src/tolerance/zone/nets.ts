/**
 * A zone's inner and outer interval nets. The zone is swept by a ball of diameter t whose centre runs over S + z n. If a net is
 * within e of that, its boxes of half-width (t/2 − e)/√3 lie in the zone, and those of half-width t/2 + e hold it:
 * Wang, Wang and Zheng (2001), Theorems 17.2.1 and 17.4.1.
 */
import { curveThrough, rangesOf } from '../../geometry/bezier/shape.js';
import { between } from '../../geometry/range.js';
import { bezierKnots, findSpan } from '../../geometry/spline/bspline.js';
import { offsetToIntervals } from '../../interval/offset.js';
import { surfaceSize } from '../../geometry/spline/net.js';
import type { Mesh, Net, NurbsCurve, NurbsSurface, Point, Range } from '../../geometry/types.js';
import { add, cross, norm, pointAt, scale, subtract } from '../../geometry/vector.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { ROUNDOFF, radiusAbout, roundUp, storageError } from '../../geometry/rounding.js';
import { reduceFreeform } from '../../reduction/reduce-freeform.js';
import { Unreachable } from '../../errors.js';
import { narrowestWidth, zoneLimits, zoneReach, type Callout, type ZoneNets } from '../../model/callout.js';
import { lengthShares } from './length-shares.js';
import { findCuts, inside, regionOf, regionsBetween, repeatedKnots, type Cuts, type Form } from './regions.js';
import { shifter } from './shifted-net.js';

/** Shares of the zone's width: what a smaller net, and then shifting it, may add to e. */
const FIT_SHARE = 0.01;
const SHIFT_SHARE = 0.02;

/** A non-uniform zone's net gets a knot at about every this many steps of its length. */
const STEPS_A_SPAN = 16;

/** The zone as the nets see it, with z along Sᵤ × Sᵥ. */
interface Zone {
  callout: Callout;
  sign: number;
  /** Whether a disc parallel to the xy plane sweeps it. */
  planar: boolean;
  /** The shares of a curve's length that a range of u can have. */
  sharesOver(range: Range): Range;
  /** Knots in u that let the radii follow a changing width. */
  knots: Float64Array;
}

export interface Enclosed {
  nets: ZoneNets[];
  /** The largest e, away from poles and creases. */
  slack: number;
}

const widthAt = (callout: Callout, share: number): number => between(callout.width, callout.endWidth ?? callout.width, share);
const centresOver = ({ callout, sign, sharesOver }: Zone, range: Range): Range =>
  sharesOver(range).map((share) => sign * between(...zoneLimits(callout, share), 0.5)) as Range;

/** The spline form of an arc or a revolution has thousands of control points, where a few dozen do. */
function compact<N extends NurbsCurve | NurbsSurface>(form: SplineForm<N>, callout: Callout): SplineForm<N> {
  const { radii, ...net } = form.net;
  const degrees = [net.degree].flat();
  const isPiecewise = [net.knots]
    .flat()
    .some((knots, d) => knots.some((t, i) => t > knots[0] && t < knots.at(-1)! && t === knots[i + degrees[d]]));
  try {
    const fit = isPiecewise && reduceFreeform(net as N, { degree: 3, polynomial: true, tolerance: FIT_SHARE * narrowestWidth(callout) });
    if (fit && (fit.geometry as N).points.length < net.points.length) return { net: fit.geometry as N, slack: form.slack + fit.bound };
  } catch (error) {
    if (!(error instanceof Unreachable)) throw error;
  }
  return { net: net as N, slack: form.slack };
}

/** A control point's radius holds wherever the point has any say. */
function widen({ net, slack }: Form, { callout, planar, sharesOver }: Zone): ZoneNets {
  const [rows, columns] = surfaceSize(net);
  const [[knots], [degree]] = [net.knots, net.degree];
  const error = roundUp(slack + 8 * ROUNDOFF * zoneReach(callout));
  const halves = Array.from({ length: rows }, (_, i) =>
    sharesOver([knots[i], knots[i + degree + 1]]).map((share) => widthAt(callout, share) / 2),
  );
  const [inner, outer] = [halves.map((both) => Math.min(...both) - error), halves.map((both) => Math.max(...both) + error)];
  const spread = (radii: number[]): Float64Array =>
    Float64Array.from({ length: rows * columns }, (_, at) => radii[Math.floor(at / columns)]);
  return {
    ...(inner.every((radius) => radius > 0) && { inner: offsetToIntervals(net, spread(inner), { planar }).inner }),
    outer: offsetToIntervals(net, spread(outer), { planar }).outer,
  };
}

/** Around a crease the zone swings from one normal to the other, within its reach of the crease itself. */
function aroundCrease(base: Form, direction: number, t: number, { callout, planar }: Zone): ZoneNets {
  const ranges = rangesOf(base.net);
  const knots = base.net.knots[direction];
  const { net, slack } = regionOf(base, ranges.with(direction, [t, knots[findSpan(base.net.degree[direction], knots, t) + 1]]));
  const size = surfaceSize(net);
  const side = curveThrough(
    net,
    Array.from({ length: size[1 - direction] }, (_, i) => (direction ? i * size[1] : i)),
  );
  const crease = { ...side, degree: net.degree[1 - direction], knots: net.knots[1 - direction] } as NurbsCurve;
  return { outer: offsetToIntervals(crease, roundUp(zoneReach(callout) + slack), { planar }).outer };
}

function enclose(source: Form, base: Form, zone: Zone): Enclosed {
  const [domain] = rangesOf(base.net);
  const isShifted = centresOver(zone, domain).some((z) => z !== 0);
  const width = narrowestWidth(zone.callout);
  const cuts = [0, 1].map((d): Cuts => (isShifted ? findCuts(source.net, d, FIT_SHARE * width) : { creases: [], poles: [] }));
  const shift = shifter({ source, centresOver: (range) => centresOver(zone, range), enough: SHIFT_SHARE * width });
  const allCuts = cuts.map(({ creases, poles }, d) => [...creases, ...poles.flat(), ...repeatedKnots(base.net, d, base.net.degree[d] + 1)]);
  const result: Enclosed = { nets: [], slack: 0 };
  const isWhole = !isShifted && !zone.knots.length && !allCuts.flat().length;
  const addRegion = (ranges: readonly Range[], mayCut: boolean): void => {
    const region = isWhole ? base : regionOf(base, ranges, [inside(zone.knots, ranges[0])]);
    const isAtPole = ranges.some(([start, end], d) => cuts[d].poles.some(([low, high]) => low <= start && end <= high));
    const shifted = isShifted && !isAtPole ? shift(region) : undefined;
    // One bad place would otherwise widen the whole region.
    const parts = mayCut && shifted?.trouble ? regionsBetween(region.net, shifted.trouble) : [];
    if (parts.length > 1) return parts.forEach((part) => addRegion(part, false));
    // The nominal itself is within |z| of the zone's centre, whatever the normal does.
    const unshifted = { net: region.net, slack: region.slack + Math.max(...centresOver(zone, ranges[0]).map(Math.abs)) };
    const centre = shifted && shifted.slack < unshifted.slack ? shifted : unshifted;
    result.nets.push(widen(centre, zone));
    if (!isAtPole) result.slack = Math.max(result.slack, centre.slack);
  };
  for (const ranges of regionsBetween(base.net, allCuts)) addRegion(ranges, true);
  cuts.forEach(({ creases }, d) => creases.forEach((t) => result.nets.push(aroundCrease(base, d, t, zone))));
  return result;
}

/** `sign` turns Sᵤ × Sᵥ to the positive side. The nets have the surface's parameters, so a face's trims apply to them. */
export function surfaceNets(form: SplineForm<NurbsSurface>, sign: number, callout: Callout): Enclosed {
  return enclose(form, compact(form, callout), { callout, sign, planar: false, sharesOver: () => [0, 0], knots: new Float64Array() });
}

/** A curve swept along its plane's normal is a surface whose normal points to the curve's positive side. */
function ribbonOf({ net: { degree, knots, points, weights }, slack }: SplineForm<NurbsCurve>, sweep: Point): Form {
  const rows = Float64Array.from(
    { length: 2 * points.length },
    (_, at) => points[3 * Math.floor(at / 6) + (at % 3)] + (at % 6 < 3 ? 0 : sweep[at % 3]),
  );
  const doubled = weights && { weights: Float64Array.from({ length: 2 * weights.length }, (_, at) => weights[at >> 1]) };
  return {
    net: { type: 'surface', degree: [degree, 1], knots: [knots, bezierKnots(1)], points: rows, ...doubled },
    slack: slack + storageError(rows),
  };
}

/** The inverse, at v = 0. A crease of the ribbon is one point of the curve. */
function firstSide(net: Net): Net {
  if (net.type !== 'surface') return curveThrough(net, [0, 0]);
  const side = curveThrough(
    net,
    Array.from({ length: surfaceSize(net)[0] }, (_, i) => 2 * i),
  );
  return { ...side, degree: net.degree[0], knots: net.knots[0] } as NurbsCurve;
}

/** `normal` is that of the curve's plane. A space curve has none, and then the zone must be an equal one. */
export function curveNets(form: SplineForm<NurbsCurve>, normal: Point | undefined, callout: Callout): Enclosed {
  const zone: Zone = {
    callout,
    sign: 1,
    planar: !!normal && !normal[0] && !normal[1],
    sharesOver: () => [0, 0],
    knots: new Float64Array(),
  };
  if (callout.endWidth !== undefined) {
    const { parameters, shares } = lengthShares(form.net, form.slack + storageError(form.net.points));
    zone.sharesOver = ([start, end]) => [shares[findSpan(0, parameters, start)][0], shares[findSpan(0, parameters, end, true) + 1][1]];
    zone.knots = parameters.filter((_, i) => i % STEPS_A_SPAN === 0);
  }
  const sweep = scale(normal ?? [0, 0, 0], radiusAbout(form.net.points, pointAt(form.net.points, 0)));
  const { nets, slack } = enclose(ribbonOf(form, sweep), ribbonOf(compact(form, callout), sweep), zone);
  return { nets: nets.map(({ inner, outer }) => ({ ...(inner && { inner: firstSide(inner) }), outer: firstSide(outer) })), slack };
}

/** One interval triangle of degree 1 for each triangle of a mesh that faces the positive side. */
export function meshNets({ points, triangles }: Mesh, callout: Callout): ZoneNets[] {
  const centre = between(...zoneLimits(callout), 0.5);
  return Array.from({ length: triangles.length / 3 }, (_, triangle): ZoneNets => {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(points, triangles[3 * triangle + corner]));
    const [first, second] = [subtract(b, a), subtract(c, a)];
    const normal = cross(first, second);
    // How far rounding can turn the normal. A triangle with no area has none, and stays where it is.
    const doubt = (16 * ROUNDOFF * norm(first) * norm(second)) / norm(normal);
    const shift = doubt < 1 ? scale(normal, centre / norm(normal)) : ([0, 0, 0] as Point);
    const net: Net = { type: 'triangle', degree: 1, points: Float64Array.from([a, c, b].flatMap((point) => add(point, shift))) };
    const error = roundUp(Math.abs(centre) * (doubt < 1 ? 2 * doubt : 1) + storageError(net.points) + 8 * ROUNDOFF * zoneReach(callout));
    const half = callout.width / 2;
    return {
      ...(half > error && { inner: offsetToIntervals(net, half - error).inner }),
      outer: offsetToIntervals(net, half + error).outer,
    };
  });
}
