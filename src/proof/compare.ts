/** Proves or refutes that two curves, or two surfaces, lie within a tolerance of each other. */
import { InputError, within } from '../errors.js';
import { curveDomain, isCurve, isNet } from '../geometry/domain.js';
import { roundDown, roundUp } from '../geometry/rounding.js';
import { curveOver } from '../geometry/spline/curve-part.js';
import { stretchBound } from '../geometry/stretch.js';
import type { Face, Freeform, Net, PolyCurve, Range } from '../geometry/types.js';
import { angleBetweenForms, eitherAngle, type PendingAngle } from './angle/pending.js';
import { regionOf } from './angle/region.js';
import { EXACT, UNBOUNDED, certified, largestOf, lesserOf, scaledBy, sumOf, type Bound } from './bound.js';
import { nestedRadius } from './containment.js';
import { splineForm } from './enclosure.js';
import { prove, type ProofOptions } from './prover.js';
import { ALIGNED, reparametrised, type Alignment } from './reparametrise.js';
import { widened } from './spline-form.js';

export interface CompareOptions extends ProofOptions {
  /** The source's face, when its surface is compared. */
  face?: Face;
}

export interface Comparison {
  /** Proved. It is 0 only if the two are the same data. */
  bound: Bound;
  /** Why the bound may be far above the distance. */
  cause?: string;
  /** Proved: they are at least this far apart, at `at` on `part`. */
  attained: number;
  at?: number[];
  /** As in `face 3`. */
  part?: string;
  /** The two curves or surfaces that are so far apart. */
  shapes?: readonly [Freeform, Freeform];
  /** Whether anything was reversed, swapped, rescaled or reordered first. */
  reparametrised?: boolean;
  /** Whether the two were compared as shapes, and not at equal parameters. */
  hausdorff?: boolean;
  /** One for each curve or surface that has changed. */
  angles?: readonly PendingAngle[];
}

export const IDENTICAL: Comparison = { bound: EXACT, attained: 0 };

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
  return {
    ...(b.attained > a.attained ? b : a),
    bound: largestOf([a.bound, b.bound]),
    cause: (b.bound > a.bound ? b : a).cause,
    reparametrised: a.reparametrised || b.reparametrised,
    hausdorff: a.hausdorff || b.hausdorff,
    angles: a.angles && b.angles ? [...a.angles, ...b.angles] : (a.angles ?? b.angles),
  };
}

/** The worst of a shape's parts. A part need not be proved closer than the bound so far. */
export class WorstPart<Options extends Pick<ProofOptions, 'sufficient'>> {
  private readonly angles: PendingAngle[] = [];
  comparison: Comparison = { ...IDENTICAL, angles: this.angles };

  constructor(private readonly options: Options) {}

  include(part: string, compare: (options: Options) => Comparison): void {
    const { angles = [], ...found } = within(part, () => compare({ ...this.options, sufficient: this.comparison.bound }));
    for (const angle of angles) this.angles.push({ ...angle, part });
    this.comparison = worseOf(this.comparison, { ...found, part, cause: found.cause && `${part}: ${found.cause}` });
  }
}

export const stretchIn = ({ transform }: ProofOptions): number => (transform ? stretchBound(transform) : 1);

export const isWithin = ({ bound }: Comparison, { tolerance = Infinity }: ProofOptions): boolean => bound <= tolerance;

/** Compares with a stand-in that is within `slack` of the real thing, as placed. */
export function withSlack<Options extends ProofOptions>(
  slack: number,
  options: Options,
  compare: (options: Options) => Comparison,
): Comparison {
  if (slack === 0) return compare(options);
  if (!(slack < Infinity)) return { bound: UNBOUNDED, attained: 0 };
  const own = compare({ ...options, tolerance: options.tolerance && roundDown(roundDown(options.tolerance)) - slack });
  return { ...own, bound: sumOf(own.bound, slack), attained: Math.max(0, roundDown(own.attained - slack)) };
}

/**
 * Polycurves with the same breaks, segment by segment. That spares the rounding of their knots, and is how `reduce` proves
 * an edge that uses a part of a spline.
 */
function boundBySegments(source: PolyCurve, result: PolyCurve, options: CompareOptions): Bound {
  const bounds = source.segments.map(({ curve, range }, i) => {
    const other = result.segments[i];
    const domain: Range = other.range[0] < other.range[1] ? other.range : [-other.range[0], -other.range[1]];
    const isWhole = sameData([range, curveDomain(curve)], [other.range, curveDomain(other.curve)]);
    const whole = isWhole ? provePair(curve, other.curve, options) : { bound: UNBOUNDED, attained: 0 };
    const cut = isWithin(whole, options)
      ? whole
      : prove(curveOver(curve, range, domain), curveOver(other.curve, other.range, domain), options);
    return lesserOf(whole.bound, cut.bound);
  });
  return largestOf(bounds);
}

/** Every pair of curves or surfaces reaches the prover here, once the result has the source's parameters. */
function provePair(source: Freeform, result: Freeform, options: CompareOptions): Comparison {
  if (sameData(source, result)) return IDENTICAL;
  const proof = prove(source, result, options);
  const isOpen = !isWithin(proof, options) && proof.attained <= options.tolerance!;
  if (!isOpen || source.type !== 'polycurve' || result.type !== 'polycurve' || !sameData(source.breaks, result.breaks)) return proof;
  return { ...proof, bound: lesserOf(proof.bound, boundBySegments(source, result, options)) };
}

/** An edge that uses a part of a spline may cut a sliver off a span, which has no tangent to speak of. The whole spline then does. */
function angleOf(source: Freeform, result: Freeform, slack: number, { face, tolerance }: CompareOptions): PendingAngle {
  const between = (a: Freeform, b: Freeform): PendingAngle =>
    angleBetweenForms(() => [splineForm(a), widened(splineForm(b), slack)], face && regionOf([face]), tolerance);
  if (source.type !== 'polycurve' || result.type !== 'polycurve' || source.segments.length + result.segments.length > 2) {
    return between(source, result);
  }
  const [[a], [b]] = [source.segments, result.segments];
  const isAlike = sameData([a.range, curveDomain(a.curve)], [b.range, curveDomain(b.curve)]);
  return isAlike ? eitherAngle(between(source, result), between(a.curve, b.curve)) : between(source, result);
}

const radiiOf = (net: Net): Net => ({ ...net, points: net.radii ?? new Float64Array(net.points.length), radii: undefined });

/** Two boxes about one centre, whose radii differ by r, are between ‖r‖/√2 and ‖r‖ apart. */
function compareRadii(source: Freeform, result: Freeform, alignment: Alignment, options: ProofOptions): Comparison {
  const [reach, stretch] = [nestedRadius(source) + nestedRadius(result), stretchIn(options)];
  if (!reach) return IDENTICAL;
  if (!isNet(source) || !isNet(result)) return { bound: certified(roundUp(reach * stretch)), attained: 0 };
  const { shape, slack } = reparametrised(radiiOf(source), radiiOf(result), alignment);
  const proof = withSlack(slack, {}, () => (sameData(radiiOf(source), shape) ? IDENTICAL : prove(radiiOf(source), shape)));
  const attained = options.transform ? 0 : roundDown(proof.attained * Math.SQRT1_2);
  return { ...proof, bound: scaledBy(proof.bound, stretch), attained, part: 'a corner of its interval band' };
}

/** At equal parameters, after the alignment. Of interval nets, it compares the boxes. */
export function compareFreeforms(source: Freeform, result: Freeform, options: CompareOptions, alignment = ALIGNED): Comparison {
  if (isCurve(source) !== isCurve(result)) throw new InputError(`a ${source.type} cannot be compared with a ${result.type}`);
  const { shape, slack } = reparametrised(source, result, alignment);
  if (shape === result && sameData(source, result)) return IDENTICAL;
  const radii = compareRadii(source, result, alignment, options);
  const centres = withSlack(roundUp(slack * stretchIn(options)), options, (own) =>
    provePair(source, shape, radii.bound ? { ...own, tolerance: own.tolerance && roundDown(own.tolerance - radii.bound) } : own),
  );
  const angles = sameData(source, shape) ? [] : [angleOf(source, shape, slack, options)];
  const found = { ...centres, angles, shapes: [source, result] as const, reparametrised: shape !== result };
  if (!radii.bound) return found;
  return { ...worseOf(found, radii), bound: sumOf(centres.bound, radii.bound), cause: 'its interval radii differ' };
}
