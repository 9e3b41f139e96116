/** What a receiving system takes, and whether a shape already meets that. */
import { isCurve } from '../geometry/domain.js';
import { analyticCarrier, asArc } from '../geometry/exchange/analytic.js';
import { formOf } from '../geometry/spline/form.js';
import type { Curve, Freeform } from '../geometry/types.js';

export interface Target {
  /** The highest degree. */
  degree: number;
  /** No weights. */
  polynomial: boolean;
}

/** `analytic` is for a format that holds circles, and what is turned about an axis, with no weights. */
export function meetsTarget(geometry: Freeform, target: Target & { analytic?: boolean }): boolean {
  const { degrees, rational } = formOf(geometry);
  if (degrees.some((own) => own > target.degree)) return false;
  if (!target.polynomial || !rational) return true;
  if (!target.analytic || geometry.type === 'triangle') return false;
  if (isCurve(geometry)) return !!asArc(geometry);
  const carrier = analyticCarrier(geometry);
  return carrier?.type === 'revolved' ? !formOf(carrier.profile as Curve).rational : !!carrier && carrier.type !== 'plane';
}
