import type { NurbsCurve, NurbsSurface } from '../geometry/types.js';

export interface SplineForm<N extends NurbsCurve | NurbsSurface = NurbsCurve | NurbsSurface> {
  /** An inner knot may have multiplicity degree + 1, and the two sides may then differ. */
  net: N;
  /** At every parameter, the net is no further than this from the geometry. It is of the size of rounding, or of a gap at a rounded knot. */
  slack: number;
  /** Of a curve whose knots were rounded: `part` of the slack falls away if each point is taken at a parameter up to `lag` off. */
  drift?: { part: number; lag: number };
}

export const widened = <N extends NurbsCurve | NurbsSurface>(form: SplineForm<N>, by: number): SplineForm<N> => ({
  ...form,
  slack: form.slack + by,
});

/** A derivative is off by at most this many slacks, times degree ÷ knot difference, and times the ratio of the weights. */
export const SLOPE_SLACK = 12;
