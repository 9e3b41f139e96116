/** A curve against a chain of arcs and lines, which has other parameters. The bound is on the Hausdorff distance. */
import { InputError } from '../../errors.js';
import { arcLink, linksOf, reversedLinks, sweepOf, type Link } from '../../geometry/chain.js';
import { curveDomain } from '../../geometry/domain.js';
import { curvePoint } from '../../geometry/evaluate.js';
import { evenly } from '../../geometry/range.js';
import { linearPart } from '../../geometry/transform.js';
import type { Curve, NurbsCurve, Transform } from '../../geometry/types.js';
import { dot, subtract } from '../../geometry/vector.js';
import { angleBetweenForms } from '../angle/pending.js';
import { UNBOUNDED } from '../bound.js';
import { isWithin, type Comparison } from '../compare.js';
import { nestedRadius } from '../containment.js';
import { placedForm, splineForm } from '../enclosure.js';
import { proveForms, type ProofOptions } from '../prover.js';
import type { SplineForm } from '../spline-form.js';
import { furthestOf } from './clearance.js';
import { traced } from './tracing.js';

const SAMPLES = 24;

/** A whole circle is the same wherever it starts. */
function startingWith(links: readonly Link[], source: NurbsCurve): readonly Link[] {
  const [{ arc }] = links;
  if (links.length > 1 || !arc || sweepOf(arc) < 2 * Math.PI) return links;
  const offset = subtract(curvePoint(source, curveDomain(source)[0]), arc.centre);
  const start = Math.atan2(dot(offset, arc.yAxis), dot(offset, arc.xAxis));
  return [arcLink({ ...arc, angles: [start, start + 2 * Math.PI] })];
}

/** The two run the same way. A distance at equal parameters refutes nothing here, so `attained` is 0, and `at` is only a suspect. */
export function proveChain(source: SplineForm<NurbsCurve>, links: readonly Link[], options: ProofOptions): Comparison {
  const [chain, linear] = [traced(startingWith(links, source.net), source.net), options.transform && linearPart(options.transform)];
  if (!chain) return { bound: UNBOUNDED, attained: 0, hausdorff: true };
  const { bound, at } = proveForms(placedForm(source, linear), placedForm(chain, linear), options);
  return { bound, attained: 0, at, hausdorff: true, angles: [angleBetweenForms(() => [source, chain], undefined, options.tolerance)] };
}

function compareWithChain(source: SplineForm<NurbsCurve>, result: Curve, links: readonly Link[], options: ProofOptions): Comparison {
  const forwards = proveChain(source, links, options);
  if (isWithin(forwards, options)) return forwards;
  const backwards = proveChain(source, reversedLinks(links), options);
  const found = backwards.bound < forwards.bound ? { ...backwards, reparametrised: true } : forwards;
  if (isWithin(found, options)) return found;
  const [own, other] = [source, splineForm(result)].map((form) => placedForm(form, options.transform && linearPart(options.transform)));
  const there = furthestOf(own, [...(found.at ?? []), ...evenly(curveDomain(own.net), SAMPLES)], other);
  const back = furthestOf(other, evenly(curveDomain(other.net), Math.min(4 * links.length, 4 * SAMPLES)), own);
  const witness =
    there.attained >= back.attained ? { attained: there.attained, at: [there.at] } : { attained: back.attained, at: undefined };
  return { ...found, ...witness, cause: 'its arcs and lines are not shown to follow it' };
}

/**
 * `byParameters` compares the two at equal parameters, which says more. If the result is a chain, they are compared as shapes
 * where that fails, or where a spline has become arcs. `applied` is what was done to the source before it was written.
 */
export function compareCurves(
  source: Curve,
  result: Curve,
  options: ProofOptions & { applied?: Transform },
  byParameters: () => Comparison,
): Comparison {
  const links = !nestedRadius(source) && linksOf(result);
  if (!links) return byParameters();
  const asShapes = (): Comparison => compareWithChain(placedForm(splineForm(source), options.applied), result, links, options);
  if (links.some(({ arc }) => arc) && !linksOf(source)) return asShapes();
  let first: Comparison;
  try {
    first = byParameters();
  } catch (error) {
    if (error instanceof InputError) return asShapes();
    throw error;
  }
  if (isWithin(first, options)) return first;
  const second = asShapes();
  return isWithin(second, options) || (result.type === 'polycurve' && source.type !== 'polycurve') ? second : first;
}
