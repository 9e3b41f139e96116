/**
 * The paper's methods take a polynomial. Where a piece is rational, or crosses knots, a polynomial of a higher degree
 * stands in for it: it has the same derivatives at the ends, and is fitted to samples between them.
 */
import { bernsteinValues, binomial } from '../../geometry/bezier/bernstein.js';
import type { Range } from '../../geometry/types.js';
import type { Ends } from '../bezier/chebyshev.js';
import { chebyshevNodes } from '../bezier/chebyshev-basis.js';
import { type Factors, orthogonalize, solveLeastSquares } from '../bezier/gram-schmidt.js';
import type { Sites } from '../spline/stencil.js';

/** With this many degrees more than the target, the approximant's own error is lost in the method's. */
const EXTRA_DEGREES = 6;
/** A fit of degree n magnifies the samples' rounding 2ⁿ times in its points. Past this, poles and seams would come apart. */
const HIGHEST_DEGREE = 18;
const EXTRA_NODES = 4;

export class Approximant {
  /** How many samples one piece takes. */
  readonly samples: number;
  private readonly degree: number;
  private readonly nodes: number[];
  private readonly basis: Float64Array[];
  private readonly inner: Factors;

  constructor(
    target: number,
    private readonly ends: Ends,
  ) {
    const [r, p] = ends;
    this.degree = Math.max(Math.min(target + EXTRA_DEGREES, HIGHEST_DEGREE), r + p + 1);
    this.nodes = chebyshevNodes(this.degree + EXTRA_NODES);
    this.samples = r + 1 + this.nodes.length + p + 1;
    this.basis = this.nodes.map((t) => bernsteinValues(this.degree, t));
    this.inner = orthogonalize(
      Array.from({ length: this.degree - r - p - 1 }, (_, i) => Float64Array.from(this.basis, (row) => row[r + 1 + i])),
    );
  }

  addSites(sites: Sites, [start, end]: Range): void {
    sites.add(start, this.ends[0]);
    for (const t of this.nodes) sites.add(start + t * (end - start));
    sites.add(end, this.ends[1], true);
  }

  /** Bézier coefficients, from the samples at one piece's sites. Each is `width` numbers. */
  fit(samples: Float64Array, width: number, [start, end]: Range): Float64Array {
    const {
      degree,
      ends: [r, p],
    } = this;
    const coefficients = new Float64Array((degree + 1) * width);
    const inner = samples.slice((r + 1) * width, (this.samples - p - 1) * width);
    for (const [order, firstSample, firstRow, way] of [
      [r, 0, 0, 1],
      [p, this.samples - p - 1, degree, -1],
    ]) {
      for (let j = 0, row = firstRow; j <= order; j++, row += way) {
        // Taylor's terms in the Bernstein basis: tᵏ has the coefficients C(j, k) / C(degree, k).
        for (let k = 0, step = 1; k <= j; step *= (way * (end - start)) / ++k) {
          const share = (step * binomial(j, k)) / binomial(degree, k);
          for (let c = 0; c < width; c++) coefficients[row * width + c] += share * samples[(firstSample + k) * width + c];
        }
        this.basis.forEach((values, q) => {
          for (let c = 0; c < width; c++) inner[q * width + c] -= values[row] * coefficients[row * width + c];
        });
      }
    }
    coefficients.set(solveLeastSquares(this.inner, inner, width), (r + 1) * width);
    return coefficients;
  }
}
