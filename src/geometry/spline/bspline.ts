/** B-spline bases on full knot vectors. Span s is knots[s]…knots[s + 1], where B-splines s − degree … s are not zero. */
import { FRESH, type Allocator } from '../scratch.js';
import type { Range } from '../types.js';

export function bezierKnots(degree: number, [start, end]: Range = [0, 1]): Float64Array {
  return new Float64Array(2 * degree + 2).fill(start).fill(end, degree + 1);
}

/** Clamped knots for Bézier pieces between the breaks. With multiplicity degree + 1 the pieces share no points. */
export function piecewiseKnots(degree: number, breaks: ArrayLike<number>, multiplicity = degree): Float64Array {
  const last = breaks.length - 1;
  const knots = new Float64Array(2 * degree + 2 + (last - 1) * multiplicity).fill(breaks[0]);
  for (let i = 1; i <= last; i++) {
    knots.fill(breaks[i], degree + 1 + (i - 1) * multiplicity, i < last ? degree + 1 + i * multiplicity : undefined);
  }
  return knots;
}

export function pointCount(degree: number, knots: Float64Array): number {
  return knots.length - degree - 1;
}

export function knotDomain(degree: number, knots: Float64Array): Range {
  return [knots[degree], knots[knots.length - degree - 1]];
}

/** The distinct knots of the domain, ends included. */
export function knotBreaks(degree: number, knots: Float64Array): number[] {
  const breaks = [knots[degree]];
  for (let i = degree + 1; i < knots.length - degree; i++) if (knots[i] > knots[i - 1]) breaks.push(knots[i]);
  return breaks;
}

/** The span of positive length that holds t, or the nearest. At a knot it is the one after, unless `fromLeft`. */
export function findSpan(degree: number, knots: Float64Array, t: number, fromLeft = false): number {
  let low = degree;
  let high = knots.length - degree - 1;
  const left = t >= knots[high] || (fromLeft && t > knots[low]);
  const at = Math.min(Math.max(t, knots[low]), knots[high]);
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (left ? knots[middle] < at : knots[middle] <= at) low = middle;
    else high = middle;
  }
  return low;
}

/** One step of the Cox–de Boor recurrence, in place: from degree level − 1 to degree level. */
export function raiseBasis(knots: Float64Array, span: number, level: number, t: number, values: Float64Array): void {
  let carried = 0;
  for (let r = 0; r < level; r++) {
    const high = knots[span + r + 1];
    const low = knots[span + r + 1 - level];
    const share = values[r] / (high - low);
    values[r] = carried + (high - t) * share;
    carried = (t - low) * share;
  }
  values[level] = carried;
}

/** Writes the degree + 1 B-splines that are not zero on the span, with derivative k at [k (degree + 1)…], for k = 0…order. */
export function basisDerivatives(degree: number, knots: Float64Array, span: number, t: number, order: number, values: Float64Array): void {
  const size = degree + 1;
  values[0] = 1;
  for (let i = size * size; i < (order + 1) * size; i++) values[i] = 0;
  for (let level = 1; level <= degree; level++) {
    const k = size - level;
    if (k <= order) for (let r = 0; r < level; r++) values[k * size + r] = values[r];
    raiseBasis(knots, span, level, t, values);
  }
  // Derivative k comes from the basis of degree − k by k differences.
  for (let k = 1; k <= Math.min(order, degree); k++) {
    for (let level = size - k; level <= degree; level++) {
      let carried = 0;
      for (let r = 0; r < level; r++) {
        const share = (level * values[k * size + r]) / (knots[span + r + 1] - knots[span + r + 1 - level]);
        values[k * size + r] = carried - share;
        carried = share;
      }
      values[k * size + level] = carried;
    }
  }
}

/**
 * Turns the degree + 1 coefficients that act on a span into the Bézier coefficients of its part from a to b, in place.
 * Each is `width` numbers. This is de Boor's algorithm at a and then at b: 2 · degree rounds of convex combinations,
 * with both shares formed from knot differences, so that each has a small relative error however near 0 it is.
 */
export function restrictToBezier(
  degree: number,
  knots: Float64Array,
  span: number,
  a: number,
  b: number,
  rows: Float64Array,
  width: number,
): void {
  if (knots[span + 1 - degree] < a) {
    for (let level = 1; level <= degree; level++) {
      for (let r = 0; r <= degree - level; r++) {
        const high = knots[span + 1 + r];
        const low = knots[span + r + level - degree];
        const keep = (high - a) / (high - low);
        const take = (a - low) / (high - low);
        for (let i = r * width, end = i + width; i < end; i++) rows[i] = keep * rows[i] + take * rows[i + width];
      }
    }
  }
  if (knots[span + degree] > b) {
    for (let level = 1; level <= degree; level++) {
      for (let r = degree; r >= level; r--) {
        const high = knots[span + 1 + r - level];
        const keep = (b - a) / (high - a);
        const take = (high - b) / (high - a);
        for (let i = r * width, end = i + width; i < end; i++) rows[i] = keep * rows[i] + take * rows[i - width];
      }
    }
  }
}

/** The Bézier coefficients from a to b, which lie in one span, of a spline whose coefficients are `width` numbers each. */
export function bezierPart(
  degree: number,
  knots: Float64Array,
  coefficients: Float64Array,
  width: number,
  a: number,
  b: number,
  memory: Allocator = FRESH,
): Float64Array {
  const span = findSpan(degree, knots, a);
  const rows = memory.doubles((degree + 1) * width);
  for (let i = 0, first = (span - degree) * width; i < rows.length; i++) rows[i] = coefficients[first + i];
  restrictToBezier(degree, knots, span, a, b, rows, width);
  return rows;
}

/** The parameter that each control point stands for. */
export function grevilleAbscissae(degree: number, knots: Float64Array): number[] {
  return Array.from(
    { length: pointCount(degree, knots) },
    (_, i) => knots.subarray(i + 1, i + 1 + degree).reduce((a, b) => a + b) / degree,
  );
}
