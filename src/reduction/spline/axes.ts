/** From a source's joints to the knots that a fit must have. */
import { findSpan, knotDomain } from '../../geometry/spline/bspline.js';
import { measureSmoothness, type Joint, type Smoothness } from './joints.js';
import type { Anchor, Axis } from './layout.js';
import { probesOf } from './probes.js';
import { transposeSource, type Source } from './source.js';
import { basisStencil, sitesAt } from './stencil.js';

/** The most derivatives that are held at a smooth seam. */
const SEAM_ORDER = 4;

const NO_WITNESSES = new Float64Array(0);

export interface Survey extends Smoothness {
  readonly domain: readonly [number, number];
  readonly probes: Float64Array;
}

/** For each direction that is fitted. */
export function surveySource(source: Source, degree: number, weld: number): Survey[] {
  const { bases } = source;
  const views = bases[1] ? [source, transposeSource(source, [bases[1], bases[0]])] : [source];
  const coarse = views.map((view) => probesOf(view));
  return views.map((view, d) => {
    const basis = view.bases[0],
      other = view.bases[1];
    const { joints, seam, stationaryEnds } = measureSmoothness(
      view,
      other && basisStencil(other.degree, other.knots, sitesAt(coarse[1 - d])),
      degree,
      weld,
    );
    const probes = joints.length ? probesOf(view, new Set(joints.map(({ t }) => t))) : coarse[d];
    return { joints, seam, stationaryEnds, domain: knotDomain(basis.degree, basis.knots), probes };
  });
}

/** Whether a jump in a derivative at t deserves a knot. */
export type JumpTest = (joint: Joint, order: number) => boolean;

/** A jump J in derivative k costs about J hᵏ / 8ᵏ when spans of length h smooth it over, and its slope about 12/h times that. */
export function mattersOn(knots: Float64Array, degree: number, tolerance: number, radians = Infinity): JumpTest {
  return ({ t, jumps, speed }, order) => {
    const [before, after] = [findSpan(degree, knots, t, true), findSpan(degree, knots, t)];
    const reach = (knots[after + 1] - knots[before]) / 12;
    return jumps[order] * reach ** order > Math.min(tolerance, radians * (speed || Infinity) * reach);
  };
}

/** Kinks always stay. Any other joint gets the multiplicity that its first jump of note calls for. */
export function axisOf({ domain, joints, seam, stationaryEnds, probes }: Survey, degree: number, matters: JumpTest): Axis {
  const heldAt = (stationary: boolean, order = 1): number => Math.min(degree - 1, Math.max(stationary ? 2 : 1, order));
  const anchorAt = (joint: Joint): Anchor[] => {
    const { t, jumps, kink, stationary } = joint;
    const order = kink ? 0 : jumps.findIndex((jump, k) => jump > 0 && matters(joint, k));
    if (order < 0) return [];
    return [order <= 1 ? { t, multiplicity: degree, held: heldAt(stationary) } : { t, multiplicity: degree + 1 - order, held: -1 }];
  };
  const endAt = (side: number): Anchor => ({
    t: domain[side],
    multiplicity: degree + 1,
    held: heldAt(stationaryEnds[side], Math.min(seam, SEAM_ORDER)),
  });
  return { degree, anchors: [endAt(0)].concat(joints.flatMap(anchorAt), endAt(1)), closed: seam >= 0, probes, witnesses: NO_WITNESSES };
}

export const copiesOf = (axes: readonly Axis[]): number =>
  axes.flatMap(({ anchors }) => anchors).reduce((sum, { multiplicity }) => sum + multiplicity, 0);

/** The place that the samples missed is sampled from now on. */
export const withWitness = (axes: readonly Axis[], at: readonly number[]): Axis[] =>
  axes.map((axis, d) => ({ ...axis, witnesses: Float64Array.of(...axis.witnesses, at[d]).sort() }));
