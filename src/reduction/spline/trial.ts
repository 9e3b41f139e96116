/** One fit on given knots, with its sampled errors. */
import { transposeGrid, subtractEntries } from '../../geometry/bezier/bernstein.js';
import { pointCount } from '../../geometry/spline/bspline.js';
import type { Allocator } from '../../geometry/scratch.js';
import { Layout, type Axis, type Breaks } from './layout.js';
import { fitRows } from './least-squares.js';
import { sampleSource, type Source } from './source.js';
import { applyStencil, basisStencil, sampleInto, type Stencil } from './stencil.js';

/** Its arrays live in the room that it was tried in. */
export interface Trial {
  readonly breaks: readonly Breaks[];
  readonly knots: readonly Float64Array[];
  /** Shaped like the source's numerators. */
  readonly points: Float64Array;
  /** How many spans each direction has. Separate curves count as one. */
  readonly spans: readonly [number, number];
  /** For each direction, its part of the largest sampled error on each cell. The parts add up to that error. */
  readonly errors: readonly Float64Array[];
  readonly worst: number;
}

function largestOf(values: Float64Array): number {
  let most = 0;
  for (let i = 0; i < values.length; i++) if (!(values[i] <= most)) most = values[i] >= 0 ? values[i] : Infinity;
  return most;
}

function curveErrors(
  { extents }: Layout,
  basis: Stencil,
  samples: Float64Array,
  points: Float64Array,
  width: number,
  memory: Allocator,
): Float64Array {
  const errors = memory.doubles(extents.length / 2);
  const fitted = memory.doubles(width);
  for (let i = 0; i < errors.length; i++) {
    let most = 0;
    for (let s = extents[2 * i]; s <= extents[2 * i + 1]; s++) {
      if (basis.order[s]) continue;
      sampleInto(basis, s, points, width, fitted, 0);
      for (let c = 0, at = s * width; c < width; c += 3, at += 3) {
        const x = samples[at] - fitted[c],
          y = samples[at + 1] - fitted[c + 1],
          z = samples[at + 2] - fitted[c + 2];
        most = Math.max(most, x * x + y * y + z * z);
      }
    }
    errors[i] = Math.sqrt(most);
  }
  return errors;
}

/**
 * The error is S − LᵤS, which only more knots in u can lessen, plus Lᵤ(S − LᵥS). `alongU` holds the coefficients in u
 * of LᵤS, and `remainder` those of the second part.
 */
function surfaceErrors(
  u: Layout,
  v: Layout,
  basis: Stencil,
  samples: Float64Array,
  alongU: Float64Array,
  remainder: Float64Array,
  memory: Allocator,
): Float64Array[] {
  const rows = u.extents.length / 2,
    columns = v.extents.length / 2;
  const order = v.sites.order,
    extents = v.extents,
    width = 3 * v.sites.count;
  const uPart = memory.doubles(rows * columns),
    vPart = memory.doubles(rows * columns),
    total = memory.doubles(rows * columns);
  const fitted = memory.doubles(width),
    rest = memory.doubles(width);
  for (let i = 0; i < rows; i++) {
    // A site on a knot serves the spans on both sides at once.
    for (let s = u.extents[2 * i] + (i > 0 && u.extents[2 * i] === u.extents[2 * i - 1] ? 1 : 0); s <= u.extents[2 * i + 1]; s++) {
      if (basis.order[s]) continue;
      sampleInto(basis, s, alongU, width, fitted, 0);
      sampleInto(basis, s, remainder, width, rest, 0);
      const lastRow = i + 1 < rows && s === u.extents[2 * i + 2] ? i + 1 : i;
      for (let j = 0; j < columns; j++) {
        let first = 0,
          second = 0,
          both = 0;
        for (let b = extents[2 * j], end = extents[2 * j + 1]; b <= end; b++) {
          if (order[b]) continue;
          const c = 3 * b,
            at = s * width + c;
          const x = samples[at] - fitted[c],
            y = samples[at + 1] - fitted[c + 1],
            z = samples[at + 2] - fitted[c + 2];
          const dx = rest[c],
            dy = rest[c + 1],
            dz = rest[c + 2];
          const own = x * x + y * y + z * z,
            other = dx * dx + dy * dy + dz * dz,
            sum = own + other + 2 * (x * dx + y * dy + z * dz);
          if (own > first) first = own;
          if (other > second) second = other;
          if (!(sum <= both)) both = sum;
        }
        for (let cell = i * columns + j; cell <= lastRow * columns + j; cell += columns) {
          if (first > uPart[cell]) uPart[cell] = first;
          if (second > vPart[cell]) vPart[cell] = second;
          if (!(both <= total[cell])) total[cell] = both;
        }
      }
    }
  }
  for (let cell = 0; cell < total.length; cell++) {
    const first = Math.sqrt(uPart[cell]),
      second = Math.sqrt(vPart[cell]);
    total[cell] = Math.sqrt(total[cell]);
    uPart[cell] = (total[cell] * first) / (first + second || 1);
    vPart[cell] = total[cell] - uPart[cell];
  }
  return [uPart, vPart, total];
}

/** Fits one direction after the other. */
export function tryBreaks(source: Source, axes: readonly Axis[], breaks: readonly Breaks[], memory: Allocator): Trial {
  const u = new Layout(axes[0], breaks[0], memory);
  const uBasis = basisStencil(u.degree, u.knots, u.sites, memory);
  const along = basisStencil(source.bases[0].degree, source.bases[0].knots, u.sites, memory);
  const other = source.bases[1];
  if (!other) {
    const samples = sampleSource(source, along, undefined, memory);
    const points = fitRows(u, uBasis, samples, 3 * source.columns, memory);
    const errors = curveErrors(u, uBasis, samples, points, 3 * source.columns, memory);
    return { breaks, knots: [u.knots], points, spans: [errors.length, 1], errors: [errors], worst: largestOf(errors) };
  }
  const v = new Layout(axes[1], breaks[1], memory);
  const vBasis = basisStencil(v.degree, v.knots, v.sites, memory);
  const samples = sampleSource(source, along, basisStencil(other.degree, other.knots, v.sites, memory), memory);
  const rows = pointCount(u.degree, u.knots),
    columns = pointCount(v.degree, v.knots),
    sites = v.sites.count;
  const alongU = fitRows(u, uBasis, samples, 3 * sites, memory);
  const residual = transposeGrid(alongU, rows, sites, 3, memory);
  const points = fitRows(v, vBasis, residual, 3 * rows, memory);
  subtractEntries(residual, applyStencil(vBasis, points, 3 * rows, memory), residual);
  const [uPart, vPart, total] = surfaceErrors(u, v, uBasis, samples, alongU, transposeGrid(residual, sites, rows, 3, memory), memory);
  const spans = [u.extents.length / 2, v.extents.length / 2] as const;
  return {
    breaks,
    knots: [u.knots, v.knots],
    points: transposeGrid(points, columns, rows, 3, memory),
    spans,
    errors: [uPart, vPart],
    worst: largestOf(total),
  };
}
