/** Curves that are made only of circular arcs and straight lines. */
import { boxDiagonal, boxOfPoints } from './box.js';
import { curveDomain } from './domain.js';
import { curvePoint } from './evaluate.js';
import { lineThrough } from './trimming/charts/chart.js';
import type { Arc, Curve, Point } from './types.js';
import { AXES, cross, distance, dot, norm, normalize, pointAt, scale, subtract } from './vector.js';

/** A line from `from` to `to`, or an arc, whose ends those are to rounding. */
export interface Link {
  from: Point;
  to: Point;
  arc?: Arc;
  /** The curve that is just this link, if there is one. */
  curve?: Curve;
}

export const sweepOf = ({ angles }: Arc): number => angles[1] - angles[0];

/** Its axes may be longer or shorter than 1, as a transform leaves them. */
export const radiusOf = ({ radius, xAxis }: Arc): number => radius * norm(xAxis);

export const lengthOf = ({ from, to, arc }: Link): number => (arc ? radiusOf(arc) * sweepOf(arc) : distance(from, to));

export const totalLength = (links: readonly Link[]): number => links.reduce((sum, link) => sum + lengthOf(link), 0);

export const arcLink = (arc: Arc): Link => ({ from: curvePoint(arc, arc.domain[0]), to: curvePoint(arc, arc.domain[1]), arc, curve: arc });

/** Exactly the same points. */
export function reversedLinks(links: readonly Link[]): Link[] {
  const back = (arc: Arc): Arc => ({ ...arc, yAxis: scale(arc.yAxis, -1), angles: [-arc.angles[1], -arc.angles[0]] });
  return links.map(({ from, to, arc }) => ({ from: to, to: from, arc: arc && back(arc) })).reverse();
}

/** Exactly the curve's points, in order. Undefined if it has anything else in it, or uses only a part of a segment. */
export function linksOf(curve: Curve): Link[] | undefined {
  if (curve.type === 'arc') {
    const [x, y] = [norm(curve.xAxis), norm(curve.yAxis)];
    return Math.abs(x - y) < 1e-9 * x && Math.abs(dot(curve.xAxis, curve.yAxis)) < 1e-9 * x * y ? [arcLink(curve)] : undefined;
  }
  const links: Link[] = [];
  if (curve.type === 'curve') {
    const { degree, knots, points, radii } = curve;
    if (degree !== 1 || radii) return undefined;
    for (let i = 1; 3 * i < points.length; i++) {
      const [from, to] = [pointAt(points, i - 1), pointAt(points, i)];
      if (knots[i] < knots[i + 1] && distance(from, to)) links.push({ from, to, ...(points.length === 6 && { curve }) });
    }
    return links.length ? links : undefined;
  }
  for (const { curve: part, range } of curve.segments) {
    const own = curveDomain(part).every((t) => range.includes(t)) && linksOf(part);
    if (!own) return undefined;
    for (const link of range[0] < range[1] ? own : reversedLinks(own)) links.push(link);
  }
  return links;
}

/** Between pieces that count as joined, as a share of the whole length. */
const WIDEST_GAP = 1e-5;

const curveOf = ({ from, to, arc, curve }: Link): Curve => curve ?? arc ?? lineThrough(from, to, [0, distance(from, to)]);

/** The arcs and lines of a polycurve that has several, and nothing else, if they meet. */
export function piecesOf(curve: Curve): Curve[] | undefined {
  const links = curve.type === 'polycurve' ? linksOf(curve) : undefined;
  if (!links || links.length < 2) return undefined;
  const widest = WIDEST_GAP * totalLength(links);
  return links.every(({ from }, i) => !i || distance(from, links[i - 1].to) <= widest) ? links.map(curveOf) : undefined;
}

/** Within rounding, as a share of the length. */
export const isClosedChain = (links: readonly Link[]): boolean =>
  distance(links[0].from, links.at(-1)!.to) <= 1e-9 * totalLength(links) + 1e-14 * norm(links[0].from);

/** Its parameter is its length, as far as the digits allow. */
export function chainOf(links: readonly Link[]): Curve {
  const curves = links.map(curveOf);
  if (curves.length === 1) return curves[0];
  const breaks = new Float64Array(links.length + 1);
  links.forEach((link, i) => (breaks[i + 1] = breaks[i] + Math.max(lengthOf(link), 1e-9 * breaks[i])));
  return { type: 'polycurve', segments: curves.map((curve) => ({ curve, range: curveDomain(curve) })), breaks };
}

export interface Flat {
  /** A unit vector. The plane passes through the first point. */
  normal: Point;
  /** How far the furthest point is from it. */
  height: number;
  /** Whether that is only rounding. */
  isExact: boolean;
}

/** The plane that the points lie nearest to, of the three along the axes and one through the points themselves. */
export function planeOf(points: readonly Point[]): Flat {
  const offsets = points.map((point) => subtract(point, points[0]));
  const longest = (vectors: Point[]): Point => vectors.reduce((a, b) => (dot(b, b) > dot(a, a) ? b : a));
  const along = normalize(longest(offsets));
  const across = longest(offsets.map((offset) => cross(along, offset)));
  const noise = 1e-11 * boxDiagonal(boxOfPoints(points.flat())) + 1e-14 * norm(points[0]);
  const own = norm(across) > noise ? across : longest(AXES.map((axis) => cross(along, axis)));
  const planes = [...AXES.toReversed(), normalize(scale(own, own[2] < 0 ? -1 : 1))].map((normal) => {
    const height = offsets.reduce((most, offset) => Math.max(most, Math.abs(dot(offset, normal))), 0);
    return { normal, height, isExact: height <= noise };
  });
  // Noise in z must not tilt a flat drawing, as many machines take only the plane of x and y.
  return planes.reduce((a, b) => (!a.isExact && b.height < a.height / 8 ? b : a));
}
