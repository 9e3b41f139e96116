/** Proves or refutes that two shapes, Breps included, lie within a tolerance of each other. */
import { InputError, within } from '../errors.js';
import { boxDiagonal, looseBox } from '../geometry/box.js';
import { bezierCurve } from '../geometry/spline/net.js';
import type { Brep, Face, Freeform, Point } from '../geometry/types.js';
import { prove, type ProofOptions } from './prover.js';

/** Trims that differ by less than this share of their size are the same trim, stored twice. */
const SAME_TRIM = 1e-9;

export interface Comparison {
  /** Proved. It is 0 only if the two are the same data. */
  bound: number;
  /** Proved: they are at least this far apart, at `at` on `part`. */
  attained: number;
  at?: number[];
  /** As in `face 3`. */
  part?: string;
}

/** Whether two values hold the same numbers in the same shape. */
export function sameData(a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return false;
  if (ArrayBuffer.isView(a) && ArrayBuffer.isView(b)) {
    const [x, y] = [a as Float64Array, b as Float64Array];
    return x.length === y.length && x.every((value, i) => value === y[i]);
  }
  const [x, y] = [a as Record<string, unknown>, b as Record<string, unknown>];
  return Object.keys({ ...x, ...y }).every((key) => sameData(x[key], y[key]));
}

export function worseOf(a: Comparison, b: Comparison): Comparison {
  return { ...(b.attained > a.attained ? b : a), bound: Math.max(a.bound, b.bound) };
}

/** The worst of a shape's parts. A part need not be proved closer than the bound so far. */
export class WorstPart<Options extends Pick<ProofOptions, 'sufficient'>> {
  comparison: Comparison = { bound: 0, attained: 0 };

  constructor(private readonly options: Options) {}

  include(part: string, compare: (options: Options) => Comparison): void {
    const own = { ...this.options, sufficient: this.comparison.bound };
    this.comparison = worseOf(this.comparison, { ...within(part, () => compare(own)), part });
  }
}

function compareFreeforms(source: Freeform, result: Freeform, options: ProofOptions): Comparison {
  return sameData(source, result) ? { bound: 0, attained: 0 } : prove(source, result, options);
}

function sameTrims(source: Face, result: Face): boolean {
  const layout = ({ reversed, loops }: Face): unknown => [
    reversed,
    loops.map(({ kind, trims }) => [kind, trims.map((trim) => [trim.edge, trim.reversed, trim.vertices])]),
  ];
  const [before, after] = [source, result].map(({ loops }) => loops.flatMap(({ trims }) => trims));
  return (
    sameData(layout(source), layout(result)) &&
    before.every(({ curve }, i) => {
      if (sameData(curve, after[i].curve)) return true;
      // The allowance comes from the source alone, so that no result can widen it.
      const tolerance = SAME_TRIM * boxDiagonal(looseBox(curve)) + 4 * prove(curve, curve).rounding;
      return prove(curve, after[i].curve, { tolerance, sufficient: tolerance }).bound <= tolerance;
    })
  );
}

function compareBreps(source: Brep, result: Brep, options: ProofOptions): Comparison {
  for (const key of ['faces', 'edges', 'vertices'] as const) {
    if (source[key].length !== result[key].length) {
      throw new InputError(`it has ${result[key].length} ${key}, and the source has ${source[key].length}`);
    }
  }
  const worst = new WorstPart(options);
  source.faces.forEach((face, i) =>
    worst.include(`face ${i}`, (own) => {
      if (!sameTrims(face, result.faces[i])) throw new InputError('it is trimmed or turned in another way');
      return compareFreeforms(face.surface, result.faces[i].surface, own);
    }),
  );
  source.edges.forEach(({ curve, vertices }, i) =>
    worst.include(`edge ${i}`, (own) => {
      if (!sameData(vertices, result.edges[i].vertices)) throw new InputError('it joins other vertices');
      return compareFreeforms(curve, result.edges[i].curve, own);
    }),
  );
  const atRest = (point: Point): Freeform => bezierCurve([point, point]);
  source.vertices.forEach(({ point }, i) =>
    worst.include(`vertex ${i}`, () => ({ ...compareFreeforms(atRest(point), atRest(result.vertices[i].point), options), at: undefined })),
  );
  return worst.comparison;
}

/** Throws an `InputError` if the two have no common parameters: another kind, domain, topology or trimming. */
export function compareShapes(source: Freeform | Brep, result: Freeform | Brep, options: ProofOptions): Comparison {
  if (source.type === 'brep' && result.type === 'brep') return compareBreps(source, result, options);
  if (source.type === 'brep' || result.type === 'brep') throw new InputError(`a ${source.type} cannot be compared with a ${result.type}`);
  return compareFreeforms(source, result, options);
}
