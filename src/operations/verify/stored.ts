/** One exchange file against another: the same entities in the same order, and each spline within the bound. */
import { InputError } from '../../errors.js';
import { roundUp } from '../../geometry/rounding.js';
import type { NurbsCurve } from '../../geometry/types.js';
import { ownTolerance } from '../../model/placement.js';
import { hasLostStart, type Outline, type Stored, type StoredSpline } from '../../model/stored.js';
import { NO_TURN, type Turn } from '../../proof/angle/search.js';
import { proveProfile } from '../../proof/angle/sweeps.js';
import { scaledBy, sumOf, type Bound } from '../../proof/bound.js';
import { IDENTICAL, WorstPart, compareFreeforms, sameData, stretchIn, type Comparison } from '../../proof/compare.js';
import { spaceMetric } from '../../proof/parameter-curve.js';
import { prove, type ProofOptions } from '../../proof/prover.js';
import { domainsOf } from '../../proof/reparametrise.js';
import { placedTurn } from '../shared/angle.js';

/** Names the first entity that differs. */
export function differenceOf(source: Outline, result: Outline): string | undefined {
  const others = result[Symbol.iterator]();
  for (const [name, text] of source) if (others.next().value?.[1] !== text) return `${name} differs, and only splines may`;
  return others.next().done ? undefined : 'it has more entities';
}

/** Compares in a spline's own coordinates, where matrices stand between it and its object. */
function asPlaced(spline: StoredSpline, options: ProofOptions, compare: (options: ProofOptions) => Comparison): Comparison {
  const { placing } = spline;
  if (!placing) return compare(options);
  const stretch = roundUp(placing.stretch * stretchIn(options));
  const own = compare({ tolerance: options.tolerance && ownTolerance(options.tolerance, stretch) });
  const angles = own.angles?.map(({ prove: proveAngle }) => ({
    prove: (degrees: number): Turn => placedTurn(proveAngle(ownTolerance(degrees, placing.distortion)), spline),
  }));
  // A matrix may also shrink it, so no lower bound follows.
  return { ...own, bound: scaledBy(own.bound, stretch), attained: 0, angles };
}

/** The outlines must be the same, which pairs the splines. */
export function compareSplines(source: Stored, result: Stored, options: ProofOptions): Comparison {
  const pairs = new Map(source.splines.map((spline, i) => [spline.id, [spline, result.splines[i]]]));
  const compare = ([before, after]: StoredSpline[], own: ProofOptions): Comparison => {
    if (sameData(before.geometry, after.geometry)) return IDENTICAL;
    if (before.fixed) throw new InputError(`it has changed, and ${before.fixed}`);
    // The entities around a spline refer to its parameters, so it must keep them.
    if (!sameData(domainsOf(before.geometry), domainsOf(after.geometry))) throw new InputError('it has another domain');
    if (hasLostStart(before, after.geometry)) throw new InputError('it starts at another point, which tilts its surface');
    if (before.sweeps && !before.on && before.geometry.type === 'curve' && after.geometry.type === 'curve') {
      const [geometry, sweeps, profile] = [before.geometry, before.sweeps, after.geometry];
      const proveAngle = (degrees: number): Turn =>
        proveProfile(geometry, profile, sweeps, { angle: { degrees, across: own.tolerance }, sufficient: Infinity }).turn ?? NO_TURN;
      return { ...compareFreeforms(geometry, profile, own), angles: [{ prove: proveAngle }] };
    }
    if (!before.on || after.geometry.type !== 'curve') return compareFreeforms(before.geometry, after.geometry, own);
    // The move on the source's surface, and then the surface's own. No lower bound follows from that.
    const { spline } = before.on;
    const transform = spaceMetric(before.on, [before.geometry as NurbsCurve, after.geometry]);
    const stretch = stretchIn(own);
    const total = (precision: number): Bound => {
      const under = spline === undefined ? 0 : compare(pairs.get(spline)!, { ...own, sufficient: 0, precision }).bound;
      const tolerance = ((own.tolerance ?? Infinity) - under) / stretch;
      return sumOf(scaledBy(prove(before.geometry, after.geometry, { transform, tolerance }).bound, stretch), under);
    };
    const rough = total(0.05);
    return { bound: rough <= (own.tolerance ?? Infinity) ? rough : total(0.002), attained: 0 };
  };
  const worst = new WorstPart(options);
  for (const [part, pair] of pairs) worst.include(part, (own) => asPlaced(pair[0], own, (limits) => compare(pair, limits)));
  return worst.comparison;
}
