/** The prover. It takes two shapes and trusts nothing about how either was made. docs/guarantee.md has the derivation. */
import { InputError } from '../errors.js';
import { boxCentre, boxOfPoints } from '../geometry/box.js';
import { knotDomain, pointCount } from '../geometry/spline/bspline.js';
import { linearPart } from '../geometry/transform.js';
import type { Freeform, Transform } from '../geometry/types.js';
import { TurnSearch, type AngleLimit, type Turn } from './angle/search.js';
import { UNBOUNDED, certified, type Bound } from './bound.js';
import { asTensor, differenceRoundings, differenceShape, forEachDifference, type Tensor } from './difference.js';
import type { SplineForm } from './spline-form.js';
import { placedForm, splineForm } from './enclosure.js';
import { NormSearch } from './hull.js';
import { jointSlack, slackAgainst } from './polycurve.js';
import { UNDERFLOW, blendingError, radiusAbout, roundDown, roundUp, storageError } from '../geometry/rounding.js';

export interface ProofOptions {
  /** Refine until the distance is shown to be within this or past it, as far as rounding allows. */
  tolerance?: number;
  /** Refine until the bound is within this share of the true distance. 0.05 by default. */
  precision?: number;
  /** A bound this small needs no refining, unless it is past the tolerance. */
  sufficient?: number;
  /** Measure the two as this places them. */
  transform?: Transform;
  /** Also show that no normal, or tangent of a curve, turns further than this. */
  angle?: AngleLimit;
}

export interface Proof {
  /** Proved: at equal parameters the two are nowhere further apart than this. Rounding is included. */
  bound: Bound;
  /** Proved: they are at least this far apart at `at`, or just before it if either jumps there. */
  attained: number;
  /** The source's parameter: [t] or [u, v]. */
  at: number[];
  /** The part of the bound that stands for rounding, and that no refining removes. */
  rounding: number;
  /** If an angle was given, and the bound is within the tolerance. */
  turn?: Turn;
}

/** Weights between these keep the squares of their products clear of overflow and underflow. */
const WEIGHTS = [1e-40, 1e40];

function isKnotVector(degree: number, knots: Float64Array): boolean {
  for (let i = 1; i < knots.length; i++) if (!(knots[i] >= knots[i - 1])) return false;
  const count = pointCount(degree, knots);
  return count > degree && knots[degree] < knots[count] && knots[knots.length - 1] - knots[0] < Infinity;
}

/** What the derivation assumes. Finite coordinates are seen to by the bound itself, which is otherwise infinite. */
export function checkAssumptions({ degree, knots, points, weights }: Tensor): void {
  const ordered = isKnotVector(degree[0], knots[0]) && isKnotVector(degree[1], knots[1]);
  const weighted =
    !weights || (3 * weights.length === points.length && weights.every((weight) => weight >= WEIGHTS[0] && weight <= WEIGHTS[1]));
  if (!ordered || !weighted || points.length !== 3 * pointCount(degree[0], knots[0]) * pointCount(degree[1], knots[1])) {
    throw new InputError('its knots, weights and points do not make a NURBS net');
  }
}

function checkComparable(source: SplineForm, candidate: SplineForm, a: Tensor, b: Tensor): void {
  if (source.net.type !== candidate.net.type) throw new InputError(`a ${source.net.type} cannot be compared with a ${candidate.net.type}`);
  for (let d = 0; d < 2; d++) {
    const first = knotDomain(a.degree[d], a.knots[d]),
      second = knotDomain(b.degree[d], b.knots[d]);
    if (first[0] !== second[0] || first[1] !== second[1]) {
      throw new InputError(`the domains differ: ${first.join(' to ')}, and ${second.join(' to ')}`);
    }
  }
}

/** About the `rounding` that a proof against a fit of this degree will have, so that a hopeless tolerance is known at once. */
export function roundingOf(form: SplineForm, degree: number): number {
  const { net } = form;
  const slack = slackAgainst(form, net, 0);
  const source = asTensor(net);
  const roundings = differenceRoundings(source, { ...source, degree: [degree, net.type === 'curve' ? 0 : degree] });
  return slack + storageError(net.points) + blendingError(roundings, 2 * radiusAbout(net.points, boxCentre(boxOfPoints(net.points))));
}

/** As `prove`, for a caller that has the spline forms already. */
export function proveForms(
  source: SplineForm,
  candidate: SplineForm,
  { tolerance = Infinity, precision = 0.05, sufficient = 0, angle }: Omit<ProofOptions, 'transform'>,
): Proof {
  const a = asTensor(source.net),
    b = asTensor(candidate.net);
  checkAssumptions(a);
  checkAssumptions(b);
  checkComparable(source, candidate, a, b);
  const origin = boxCentre(boxOfPoints(a.points));
  const radius = radiusAbout(a.points, origin) + radiusAbout(b.points, origin);
  const rounding = roundUp(blendingError(differenceRoundings(a, b), radius) + jointSlack(source, candidate) + UNDERFLOW);
  const dimensions = source.net.type === 'curve' ? 1 : 2;
  if (!(rounding < Infinity)) {
    return { bound: UNBOUNDED, attained: 0, at: [0, 1].slice(0, dimensions).map((d) => a.knots[d][a.degree[d]]), rounding: Infinity };
  }

  const search = new NormSearch(differenceShape(a, b), (upper, lower) => {
    if (upper <= lower + rounding / 4) return true;
    const decided = roundUp(upper + rounding) <= tolerance || lower - rounding > tolerance;
    return decided && upper <= Math.max(sufficient, lower * (1 + precision));
  });
  const turns = angle && new TurnSearch(source, candidate, angle, rounding);
  forEachDifference(a, b, origin, turns ? [turns, search] : [search]);
  const attained = Math.max(0, roundDown(search.lower - rounding));
  const proof = { bound: certified(roundUp(search.upper + rounding)), attained, at: [search.u, search.v].slice(0, dimensions), rounding };
  return turns && proof.bound <= Math.min(tolerance, Number.MAX_VALUE) ? { ...proof, turn: turns.settle(tolerance) } : proof;
}

/**
 * Bounds the largest distance between two curves, or two surfaces, at equal parameters. That also bounds their Hausdorff
 * distance. They must have the same domain. Of an interval net, the centre is taken.
 *
 * @example
 * const { bound } = prove(quintic, cubic, { tolerance: 0.01 });
 */
export function prove(source: Freeform, candidate: Freeform, options: ProofOptions = {}): Proof {
  // A shift cancels in the difference, and would only add rounding.
  const linear = options.transform && linearPart(options.transform);
  const proof = proveForms(placedForm(splineForm(source), linear), placedForm(splineForm(candidate), linear), options);
  const [s, t] = proof.at;
  return source.type === 'triangle' ? { ...proof, at: [s, (1 - s) * t] } : proof;
}
