/**
 * A trim's flag for running along a parameter line. openNURBS calls a Brep invalid unless each flag is what its own
 * ON_Surface::IsIsoparametric gives, and that depends on the surface's first and last knot spans.
 */
import { boxOfPoints } from '../../geometry/box.js';
import { flattenPolyCurve } from '../../geometry/spline/curve-part.js';
import { surfaceDomain } from '../../geometry/domain.js';
import type { Curve, Range, Surface } from '../../geometry/types.js';
import { SQRT_EPSILON } from './freeform-reader.js';

const NOT_ISO = 0;
/** For a constant u and a constant v: inside the domain, at its start, at its end. */
const FLAGS = [
  [1, 3, 5],
  [2, 4, 6],
];
/** openNURBS's ON_ZERO_TOLERANCE. */
const ZERO = 2 ** -32;

/** Undefined if it holds an arc. */
function controlPoints(curve: Curve): number[] | undefined {
  const parts = curve.type === 'polycurve' ? flattenPolyCurve(curve).segments.map((segment) => segment.curve) : [curve];
  return parts.every((part) => part.type === 'curve') ? parts.flatMap((part) => [...part.points]) : undefined;
}

/** The parameters that openNURBS does not tell from t. */
function around(surface: Surface, along: number, t: number): Range {
  let [start, end] = surfaceDomain(surface)[along];
  if (surface.type === 'surface') {
    const [knots, degree] = [surface.knots[along], surface.degree[along]];
    if (t < knots[degree + 1]) end = knots[degree + 1];
    else if (t > knots[knots.length - degree - 2]) start = knots[knots.length - degree - 2];
  }
  const slack = (end - start) * 8 * SQRT_EPSILON + (Math.abs(start) + Math.abs(end)) * Number.EPSILON;
  const [centre, reach] = [Math.min(Math.max(t, start), end), slack < end - start ? slack : (end - start) / 2];
  return [centre - reach, centre + reach];
}

/** Whether the points go one way along `direction`, and never turn back by more than `tolerance`. */
function runsOneWay(points: number[], direction: number, tolerance: number): boolean {
  const values = points.filter((_, at) => at % 3 === direction);
  const length = values[values.length - 1] - values[0];
  return length !== 0 && values.every((value, i) => !i || Math.sign(length) * (value - values[i - 1]) >= -tolerance);
}

export function isoFlag(trim: Curve, surface: Surface): number {
  const points = controlPoints(trim);
  if (!points) return NOT_ISO;
  const { min, max } = boxOfPoints(points);
  const domain = surfaceDomain(surface);
  const [du, dv] = domain.map(([start, end]) => end - start);
  const along = (max[0] - min[0]) * dv <= (max[1] - min[1]) * du ? 0 : 1;
  const [low, high] = [min[along], max[along]];
  const liesAt = (t: number): boolean => {
    const [from, to] = around(surface, along, t);
    return from <= low && high <= to;
  };
  if (!runsOneWay(points, 1 - along, Math.max(high - low, ZERO))) return NOT_ISO;
  const [inside, atStart, atEnd] = FLAGS[along];
  return liesAt(domain[along][0]) ? atStart : liesAt(domain[along][1]) ? atEnd : liesAt((low + high) / 2) ? inside : NOT_ISO;
}
