/** A polynomial interval net of a given degree that is proved to contain any curve, surface or triangle. */
import { InputError, Unreachable } from '../../errors.js';
import type { Barycentric } from '../../geometry/triangle/barycentric.js';
import { cellsBetween, isBezier, shapeOf, sizeOf, withDegrees } from '../../geometry/bezier/shape.js';
import { isNet } from '../../geometry/domain.js';
import { largestOf, type Bound } from '../../proof/bound.js';
import { outerRadius } from '../../proof/containment.js';
import { elevateInterval, greatestWidth, thickness, withRadii } from '../net.js';
import { QUARTERS, restrictTriangular, type TriangleCorners } from '../../geometry/triangle/coefficients.js';
import { triangleIndex, triangleIndices } from '../../geometry/triangle/net.js';
import type { Freeform, Net } from '../../geometry/types.js';
import { validateDegree, validateFreeform } from '../../geometry/validate.js';
import { pointAt } from '../../geometry/vector.js';
import { loadLpSolver } from './linear-program.js';
import { pushedOutwards } from '../limits.js';
import { spanSource } from './source.js';
import { encloseSpans, encloseQuarters, type Cuts, type TrianglePart } from './spans.js';
import { hybridConvergence } from '../hybrid/convergence.js';
import { hybridCandidate } from '../hybrid/enclosure.js';
import { centredOrder } from '../hybrid/form.js';
import { analyticCandidate } from './analytic-method.js';
import { lpCandidate, type Keep } from './lp-method.js';

export type BandMethod = 'lp' | 'analytic' | 'hybrid';

export interface BandOptions {
  degree: number;
  /** `lp`, the default, gives the thinnest enclosure. `analytic` lowers a polynomial by one degree. `hybrid` is quick and wider. */
  method?: BandMethod;
  /** For `lp`: how often to subdivide before comparing coefficients, from 0 (the paper's program) to 6. More is thinner and slower. */
  refine?: number;
  /** For `lp`: what must still meet the enclosures of neighbours. */
  keep?: Keep;
  /** The widest that the enclosure may be along an axis. Spans are cut until it holds. */
  tolerance?: number;
}

export interface BandPiece {
  net: Net;
  /** If a triangle was cut up: the barycentric coordinates in it of this part's corners u = 1, v = 1 and w = 1. */
  corners?: TriangleCorners;
}

export interface Enclosure {
  /** One net with the source's own parameters, unless a tolerance cut a triangle up. */
  pieces: BandPiece[];
  /** The mean width over the domain and the three axes. */
  thickness: number;
  /** Proved: the enclosure is nowhere wider along an axis. */
  width: number;
  /** Proved: at equal parameters, neither the source nor any point of the enclosure is further from the enclosure's centre. */
  bound: Bound;
  /** Set by the method `hybrid` when a higher degree would not help: only a tolerance would. */
  diverges?: true;
}

/** With kept edges it also tells where it was cut, for neighbours to be cut there too. */
export interface CutEnclosure extends Enclosure {
  cuts?: Cuts;
}

const MOST_REFINE = 6;
const PROGRAM_LIMITS = { variables: 256, entries: 20_000_000, entriesByDefault: 400_000 };

/** The checker's push is of the size of rounding. This share of the tolerance is left for it, and more if that is not enough. */
const SHARES_OF_TOLERANCE = [0.9999, 0.9, 0.5];

export function validateEnclosing({ degree, method = 'lp', refine, keep, tolerance }: BandOptions): void {
  validateDegree(degree);
  if (!['lp', 'analytic', 'hybrid'].includes(method)) throw new InputError(`the method is ${method}, and must be lp, analytic or hybrid`);
  if (refine !== undefined && !(Number.isInteger(refine) && refine >= 0 && refine <= MOST_REFINE)) {
    throw new InputError(`refine is ${refine}, and must be a whole number from 0 to ${MOST_REFINE}`);
  }
  if (keep !== undefined && keep !== 'corners' && keep !== 'edges') throw new InputError(`keep is ${keep}, and must be corners or edges`);
  if (method !== 'lp' && (refine || keep)) throw new InputError(`${keep ? 'keep' : 'refine'} belongs to the method lp, not to ${method}`);
  if (tolerance !== undefined && !(tolerance > 0)) throw new InputError(`the tolerance must be greater than zero, not ${tolerance}`);
}

/** The default is as deep as is cheap. With kept edges it is fixed, so that neighbours of any degree and kind get the same edge. */
function refineFor(source: Net, { degree, refine, keep, tolerance }: BandOptions): number {
  const shape = shapeOf(source);
  const variables = sizeOf(withDegrees(shape, () => degree));
  const rows = sizeOf(withDegrees(shape, (own) => (source.weights ? own + degree : Math.max(own, degree))));
  const entries = (level: number): number => variables * rows * (source.type === 'curve' ? 2 : 4) ** level;
  let level = refine ?? (keep === 'edges' ? 2 : source.type === 'curve' ? 4 : isBezier(source) && !tolerance ? 3 : 2);
  while (refine === undefined && keep !== 'edges' && level > 1 && entries(level) > PROGRAM_LIMITS.entriesByDefault) level--;
  if (variables > PROGRAM_LIMITS.variables || entries(level) > PROGRAM_LIMITS.entries) {
    throw new Unreachable(`its linear program would be too large: lower the degree${level ? ' or refine' : ''}, or use the method hybrid`);
  }
  return level;
}

/** How to get one piece's candidate, and how deep the checker must look to see that it holds. */
async function methodFor(source: Net, options: BandOptions): Promise<{ candidateOf(piece: Net): Net; depth: number }> {
  const { degree, method = 'lp', keep } = options;
  if (fitsExactly(source, degree)) return { candidateOf: (piece) => elevateInterval(piece, degree), depth: 0 };
  if (method === 'hybrid') return { candidateOf: (piece) => hybridCandidate(piece, centredOrder(piece.type, degree)), depth: 0 };
  if (method === 'analytic') return { candidateOf: (piece) => analyticCandidate(piece, degree), depth: 0 };
  const refine = refineFor(source, options);
  const solve = await loadLpSolver();
  return { candidateOf: (piece) => lpCandidate(piece, { degree, refine, keep }, solve), depth: refine };
}

export const fitsExactly = (net: Net, degree: number): boolean => !net.weights && shapeOf(net).degrees.every((own) => own <= degree);

/** Found as the sub-triangle of the linear triangle whose points are their own barycentric coordinates. */
function cornersOf(quarters: readonly number[]): TriangleCorners {
  const whole: Float64Array = Float64Array.from(triangleIndices(1).flat());
  const part = quarters.reduce((net, quarter) => restrictTriangular(net, 3, 1, QUARTERS[quarter]), whole);
  const corner = (i: number, j: number): Barycentric => pointAt(part, triangleIndex(1, i, j));
  return [corner(1, 0), corner(0, 1), corner(0, 0)];
}

function measured(parts: readonly TrianglePart[]): Enclosure {
  return {
    pieces: parts.map(({ net, quarters }) => ({ net, ...(quarters.length > 0 && { corners: cornersOf(quarters) }) })),
    thickness: parts.reduce((sum, { net, quarters }) => sum + thickness(net) / 4 ** quarters.length, 0),
    width: parts.reduce((most, { net }) => Math.max(most, greatestWidth(net)), 0),
    bound: largestOf(parts.map(({ net }) => outerRadius(net))),
  };
}

/** `encloseFreeform`, cut at least at `cuts`. */
export async function encloseWithCuts(geometry: Freeform, options: BandOptions, cuts?: Cuts): Promise<CutEnclosure> {
  validateEnclosing(options);
  validateFreeform(geometry);
  const { degree, method, tolerance = Infinity } = options;
  const spans = spanSource(geometry, tolerance);
  const source = spans.net;
  const enclosesItself = isNet(geometry) && !source.weights && shapeOf(source).degrees.every((own) => own === degree);
  if (enclosesItself && greatestWidth(source) <= tolerance) {
    return measured([{ net: source.radii ? source : withRadii(source, 0), quarters: [] }]);
  }

  const { candidateOf, depth } = await methodFor(source, options);
  for (const share of SHARES_OF_TOLERANCE) {
    const job = { degree, width: share * tolerance, candidateOf, conforming: options.keep === 'edges', cuts };
    const found = source.type === 'triangle' ? encloseQuarters(source, job) : encloseSpans(spans, job);
    const result = measured(found.parts.map(({ net, quarters }) => ({ net: pushedOutwards(source, net, { depth, quarters }), quarters })));
    if (result.width > tolerance) continue;
    const diverges =
      method === 'hybrid' &&
      tolerance === Infinity &&
      source.weights &&
      cellsBetween(spans.breaks).some((ranges) => !hybridConvergence(spans.partOver(ranges)).converges);
    return { ...result, ...(diverges && { diverges }), ...(job.conforming && { cuts: found.cuts }) };
  }
  throw new Unreachable('the tolerance is too near the rounding of its coordinates');
}

/** Throws `Unreachable` if the method or the tolerance does not suit this geometry. */
export async function encloseFreeform(geometry: Freeform, options: BandOptions): Promise<Enclosure> {
  const { cuts, ...enclosure } = await encloseWithCuts(geometry, options);
  return enclosure;
}
