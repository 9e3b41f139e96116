/** The Chebyshev or the minimax method on parts of a source. All its columns undergo one linear map, so that patches meet. */
import { elevateBezier, transposeGrid } from '../../geometry/bezier/bernstein.js';
import { bezierKnots, bezierPart, findSpan } from '../../geometry/spline/bspline.js';
import { remap } from '../../geometry/domain.js';
import type { Range } from '../../geometry/types.js';
import { type Ends, joinAtEnds, splitAtEnds } from '../bezier/chebyshev.js';
import { chebyshevNodes } from '../bezier/chebyshev-basis.js';
import { balanceSplit } from '../bezier/minimax.js';
import { sampleSource, type Source } from '../spline/source.js';
import { applyStencil, basisStencil, Sites, type Stencil } from '../spline/stencil.js';
import { Approximant } from './approximant.js';

export type PiecesMethod = 'chebyshev' | 'minimax';

/** The rows of a source that act on a range of u. */
interface Part {
  source: Source;
  range: Range;
}

/** Within one span it is put on [0, 1], where a narrow piece has as many parameters to sample as a wide one. */
function partOf(whole: Source, [start, end]: Range): Part {
  const {
    bases: [{ degree, knots }, across],
    columns,
  } = whole;
  const [first, last] = [findSpan(degree, knots, start), findSpan(degree, knots, end, true)];
  const cut = (values: Float64Array, width: number): Float64Array =>
    first === last ? bezierPart(degree, knots, values, width, start, end) : values.subarray((first - degree) * width, (last + 1) * width);
  const basis = { degree, knots: first === last ? bezierKnots(degree) : knots.subarray(first - degree, last + degree + 2) };
  const net = { numerators: cut(whole.numerators, 3 * columns), weights: whole.weights && cut(whole.weights, columns) };
  return {
    source: { ...whole, ...net, bases: [basis, across], rows: last - first + degree + 1 },
    range: first === last ? [0, 1] : [start, end],
  };
}

function samplesOf(source: Source, sites: Sites, across?: Stencil): Float64Array {
  const [{ degree, knots }] = source.bases;
  return sampleSource(source, basisStencil(degree, knots, sites), across);
}

/** Neighbours meet half way, which closes the gaps of a polycurve. */
function joinPieces(
  breaks: readonly number[],
  pieceOf: (range: Range, index: number) => Float64Array,
  degree: number,
  width: number,
): Float64Array {
  const rows = new Float64Array(((breaks.length - 1) * degree + 1) * width);
  for (let i = 0; i + 1 < breaks.length; i++) {
    const [piece, at] = [pieceOf([breaks[i], breaks[i + 1]], i), i * degree * width];
    for (let c = 0; c < width; c++) rows[at + c] = i ? (rows[at + c] + piece[c]) / 2 : piece[c];
    rows.set(piece.subarray(width), at + width);
  }
  return rows;
}

export class PieceReducer {
  private readonly approximant: Approximant;
  private readonly checks: number[];

  constructor(
    readonly degree: number,
    private readonly method: PiecesMethod,
    private readonly ends: Ends,
  ) {
    this.approximant = new Approximant(degree, ends);
    this.checks = chebyshevNodes(4 * degree + 9);
  }

  /** The largest sampled distance between a column and its piece on this range. `probes` are further places to look. */
  error(whole: Source, range: Range, probes: Float64Array): number {
    const part = partOf(whole, range);
    const near = probes.subarray(findSpan(0, probes, range[0]) + 1, findSpan(0, probes, range[1], true) + 1);
    const places = Float64Array.from([
      ...this.checks.map((t) => remap(t, [0, 1], part.range)),
      ...near.map((t) => remap(t, range, part.range)),
    ]);
    const sites = new Sites();
    for (const t of places.sort()) sites.add(t);
    const wanted = samplesOf(part.source, sites);
    const reached = applyStencil(
      basisStencil(this.degree, bezierKnots(this.degree, part.range), sites),
      this.piece(part),
      3 * whole.columns,
    );
    let most = 0;
    for (let at = 0; at < wanted.length; at += 3) {
      most = Math.max(
        most,
        (wanted[at] - reached[at]) ** 2 + (wanted[at + 1] - reached[at + 1]) ** 2 + (wanted[at + 2] - reached[at + 2]) ** 2,
      );
    }
    return most >= 0 ? Math.sqrt(most) : Infinity;
  }

  /** The points of the joined pieces between the breaks, in u and, if there are breaks for it, in v. */
  points(source: Source, [us, vs]: readonly (readonly number[])[]): Float64Array {
    const { degree, approximant } = this;
    const across = source.bases[1];
    if (!across) return this.along(source, us);
    const [rows, columns] = [us, vs].map((breaks) => (breaks.length - 1) * degree + 1);
    if (!source.weights) {
      const numerators = transposeGrid(this.along(source, us), rows, source.columns, 3);
      return transposeGrid(
        this.along({ ...source, bases: [across], rows: source.columns, columns: rows, numerators }, vs),
        columns,
        rows,
        3,
      );
    }
    // A quotient is not linear in the net, so u is reduced on the samples that v will need.
    const sites = new Sites();
    for (let j = 1; j < vs.length; j++) approximant.addSites(sites, [vs[j - 1], vs[j]]);
    const samples = transposeGrid(this.along(source, us, basisStencil(across.degree, across.knots, sites)), rows, sites.count, 3);
    const pieceOf = (range: Range, j: number): Float64Array =>
      this.lower(approximant.fit(samples.subarray(j * approximant.samples * 3 * rows), 3 * rows, range), 3 * rows);
    return transposeGrid(joinPieces(vs, pieceOf, degree, 3 * rows), columns, rows, 3);
  }

  private along(source: Source, breaks: readonly number[], across?: Stencil): Float64Array {
    return joinPieces(
      breaks,
      (range) => this.piece(partOf(source, range), across),
      this.degree,
      3 * (across?.first.length ?? source.columns),
    );
  }

  private piece({ source, range }: Part, across?: Stencil): Float64Array {
    if (!source.weights && source.rows === source.bases[0].degree + 1) return this.lower(source.numerators, 3 * source.columns);
    const sites = new Sites();
    this.approximant.addSites(sites, range);
    const width = 3 * (across?.first.length ?? source.columns);
    return this.lower(this.approximant.fit(samplesOf(source, sites, across), width, range), width);
  }

  private lower(coefficients: Float64Array, width: number): Float64Array {
    const { degree, ends } = this;
    if (coefficients.length <= (degree + 1) * width) return elevateBezier(coefficients, width, degree);
    const split = splitAtEnds(coefficients, width, degree, ends);
    return joinAtEnds(this.method === 'minimax' && split.kept.length > 0 ? balanceSplit(split, width, ends) : split, width, ends);
  }
}
