import type { NurbsCurve, NurbsSurface } from '../../geometry/types.js';
import type { Tensor } from '../../proof/difference.js';
import { splineForm } from '../../proof/enclosure.js';
import { proveForms, type Proof, type ProofOptions } from '../../proof/prover.js';
import type { SplineForm } from '../../proof/spline-form.js';
import type { Fit } from '../goal.js';

/** Hands a candidate to the prover. Undefined if a weight is not positive. */
export function attempt(form: SplineForm, { degree, knots, points, weights }: Tensor, options: ProofOptions): (Fit & Proof) | undefined {
  if (weights?.some((weight) => !(weight > 1e-30))) return undefined;
  const net: NurbsCurve | NurbsSurface =
    form.net.type === 'curve' ? { type: 'curve', degree: degree[0], knots: knots[0], points } : { type: 'surface', degree, knots, points };
  const geometry = weights ? { ...net, weights } : net;
  return { geometry, ...proveForms(form, splineForm(geometry), options) };
}
