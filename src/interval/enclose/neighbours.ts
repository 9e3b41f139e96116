/** Enclosures with kept edges meet only if both sides are cut in the same places, so patches that share a border share their cuts. */
import { cellsBetween, curveThrough, edgeIndices, shapeOf, withoutEqualWeights } from '../../geometry/bezier/shape.js';
import { isCurve } from '../../geometry/domain.js';
import { netSize } from '../../geometry/spline/rational-form.js';
import type { Freeform, Net, Point } from '../../geometry/types.js';
import { distance, dot, norm, normalize, pointAt, subtract } from '../../geometry/vector.js';
import { fitsExactly, type BandOptions, type CutEnclosure } from './freeform.js';
import { spanSource, type SpanSource } from './source.js';
import { evenCuts, type Cuts } from './spans.js';

/** One span of a patch's border, in one of its two senses. */
interface Border {
  shape: Freeform;
  direction: number;
  span: number;
  backwards: boolean;
  curve: Net;
  /** Points that are nearer than this are the same but for rounding. */
  near: number;
  /** Its start's place along a line that no model favours. */
  order: number;
}

export interface Neighbours {
  /** Spans with the same control points. */
  shared: [Border, Border][];
  /** Patches whose borders leave a point together, but with other spans or control points. Their enclosures need not meet. */
  unmatched: Set<Freeform>;
}

const SKEW = normalize([1, Math.SQRT2, Math.PI]);
const SAME_WAY = Math.cos(1e-3);

function bordersOf(shape: Freeform, { net, breaks, partOver }: SpanSource): Border[] {
  const both = (piece: Net, indices: number[], direction: number, span: number): Border[] =>
    [false, true].flatMap((backwards) => {
      const curve = withoutEqualWeights(curveThrough(piece, backwards ? indices.toReversed() : indices));
      const start = pointAt(curve.points, 0);
      const near = 1e-9 * netSize(piece) + 1e-14 * norm(start);
      return netSize(curve) > 4 * near ? { shape, direction, span, backwards, curve, near, order: dot(start, SKEW) } : [];
    });
  if (net.type === 'triangle') return edgeIndices(shapeOf(net)).flatMap((indices) => both(net, indices, 0, 0));
  return [1, 1, 0, 0].flatMap((direction, side) => {
    const across = breaks[1 - direction];
    const strip = breaks.with(1 - direction, side % 2 ? across.slice(-2) : across.slice(0, 2));
    return cellsBetween(strip)
      .map(partOver)
      .flatMap((piece, span) => both(piece, edgeIndices(shapeOf(piece))[side], direction, span));
  });
}

function headingOf({ curve: { points }, near }: Border): Point {
  const steps = Array.from({ length: points.length / 3 }, (_, i) => subtract(pointAt(points, i), pointAt(points, 0)));
  return normalize(steps.find((step) => norm(step) > near)!);
}

function isSameCurve(a: Net, b: Net, near: number): boolean {
  const weight = ({ weights }: Net, i: number): number => (weights ? weights[i] / weights[0] : 1);
  return (
    a.degree === b.degree &&
    a.points.every(
      (value, at) =>
        Math.abs(value - b.points[at]) <= near &&
        Math.abs((a.radii?.[at] ?? 0) - (b.radii?.[at] ?? 0)) <= near &&
        Math.abs(weight(a, Math.floor(at / 3)) / weight(b, Math.floor(at / 3)) - 1) <= 1e-9,
    )
  );
}

/** Of shapes in one space. A border that has the degree already is its own enclosure however it is cut, and needs nothing. */
export function findNeighbours(shapes: Iterable<Freeform>, { degree, tolerance }: BandOptions): Neighbours {
  const borders = [...shapes]
    .flatMap((shape) => (isCurve(shape) ? [] : bordersOf(shape, spanSource(shape, tolerance))))
    .sort((a, b) => a.order - b.order);
  const found: Neighbours = { shared: [], unmatched: new Set() };
  borders.forEach((a, i) => {
    for (let j = i + 1; j < borders.length && borders[j].order - a.order <= a.near; j++) {
      const b = borders[j];
      if (distance(pointAt(a.curve.points, 0), pointAt(b.curve.points, 0)) > a.near) continue;
      if (fitsExactly(a.curve, degree) && fitsExactly(b.curve, degree)) continue;
      if (isSameCurve(a.curve, b.curve, a.near)) found.shared.push([a, b]);
      else if (a.shape !== b.shape && dot(headingOf(a), headingOf(b)) > SAME_WAY) found.unmatched.add(a.shape).add(b.shape);
    }
  });
  return found;
}

/** Passes cuts across shared borders until none is new. Gives all the cuts of each shape that gained some. */
export function cutsToShare({ shared }: Neighbours, enclosureOf: (shape: Freeform) => CutEnclosure | undefined): Map<Freeform, Cuts> {
  const gained = new Map<Freeform, Cuts>();
  const cutsOf = (shape: Freeform): Cuts | undefined => gained.get(shape) ?? enclosureOf(shape)?.cuts;
  const pass = (from: Border, to: Border): boolean => {
    const [given, own] = [cutsOf(from.shape), cutsOf(to.shape)];
    if (!given || !own) return false;
    const shares = given[from.direction].map((place) => place - from.span).filter((share) => share > 0 && share < 1);
    const places = new Set([
      ...own[to.direction],
      ...shares.map((share) => to.span + (from.backwards === to.backwards ? share : 1 - share)),
    ]);
    if (places.size === own[to.direction].length) return false;
    const sorted = [...places].sort((a, b) => a - b);
    gained.set(to.shape, own.with(to.direction, to.shape.type === 'triangle' ? evenCuts(sorted) : sorted));
    return true;
  };
  for (let changed = true; changed;) changed = shared.flatMap(([a, b]) => [pass(a, b), pass(b, a)]).includes(true);
  return gained;
}
