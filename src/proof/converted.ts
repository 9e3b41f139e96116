/**
 * A curve or surface against what an exchange file made of it, which may have other parameters and no ends. Each gets a
 * candidate that lies on the file's geometry and has the source's parameters. docs/guarantee.md has the argument.
 */
import { InputError } from '../errors.js';
import { piecesOf } from '../geometry/chain.js';
import { curveDomain, surfaceDomain } from '../geometry/domain.js';
import { curvePoint, surfacePoint } from '../geometry/evaluate.js';
import { asArc, asRevolution, facingOf, isConvex, meridianOf } from '../geometry/exchange/analytic.js';
import type { Carrier, Conic, Path } from '../geometry/exchange/types.js';
import { ROUNDOFF, radiusAbout, roundDown } from '../geometry/rounding.js';
import { bezierKnots } from '../geometry/spline/bspline.js';
import { transformCurve, transformSurface } from '../geometry/transform-shape.js';
import type { Arc, Curve, NurbsCurve, NurbsSurface, Point, Surface, Transform } from '../geometry/types.js';
import { add, addScaled, cross, dot, norm, normalize, pointAt, scale, subtract } from '../geometry/vector.js';
import { angleBetweenForms, chainedAngle } from './angle/pending.js';
import type { Region } from './angle/region.js';
import { sumOf } from './bound.js';
import { WorstPart, sameData, type Comparison } from './compare.js';
import { placedForm, splineForm } from './enclosure.js';
import { proveForms, type ProofOptions } from './prover.js';
import { hasArcs, rationalisedCurve, rationalisedSurface } from './rationalised.js';
import { widened, type SplineForm } from './spline-form.js';

export interface ConversionOptions extends Omit<ProofOptions, 'transform'> {
  /** What was applied to the source before it was written. */
  applied?: Transform;
  /** Of a face: where its angle is wanted. */
  region?: Region;
}

/** With what was compared, and the region in the parameters of that. */
interface FormComparison extends Comparison {
  forms: readonly [SplineForm, SplineForm];
  region?: Region;
}

/** A candidate lies on the file's geometry, so it has that geometry's normals. */
export function compareForms(source: SplineForm, candidate: SplineForm, options: ConversionOptions): FormComparison {
  const [forms, { region, tolerance }] = [[source, candidate] as const, options];
  return { ...proveForms(source, candidate, options), forms, region, angles: [angleBetweenForms(() => forms, region, tolerance)] };
}

/**
 * Reading a frame from its directions, an angle's tangent, and putting a point on the result take under 100 roundings,
 * each of a length no greater than twice the reach. The rest is margin.
 */
export const constructionError = (reach: number): number => 512 * ROUNDOFF * reach;

/** For a candidate that was built on a frame at `origin`. */
export const constructed = (form: SplineForm, origin: Point): SplineForm =>
  widened(form, constructionError(radiusAbout(form.net.points) + norm(origin)));

/** The segment or the bilinear patch between a shape's ends or corners, each projected. It cannot run past them, as the shape might. */
function projectedSpan({ net }: SplineForm, origin: Point, project: (offset: Point) => Point): SplineForm {
  const domains = net.type === 'curve' ? [curveDomain(net)] : surfaceDomain(net);
  const corners = domains[0].flatMap((u) => (net.type === 'curve' ? [curvePoint(net, u)] : domains[1].map((v) => surfacePoint(net, u, v))));
  const points = Float64Array.from(corners.flatMap((corner) => add(origin, project(subtract(corner, origin)))));
  const [us, vs] = domains.map((domain) => bezierKnots(1, domain));
  const shape = { points, weights: net.points.length === points.length ? net.weights : undefined };
  return constructed(
    splineForm(vs ? { type: 'surface', degree: [1, 1], knots: [us, vs], ...shape } : { type: 'curve', degree: 1, knots: us, ...shape }),
    origin,
  );
}

/** A spline that misses at the source's own parameters may have those of its rational form. */
function compareSpline(
  spline: NurbsCurve | NurbsSurface,
  own: () => SplineForm,
  rational: (() => SplineForm) | undefined,
  options: ConversionOptions,
): FormComparison {
  const attempt = (form: () => SplineForm): FormComparison =>
    compareForms(placedForm(form(), options.applied), splineForm(spline), form === own ? options : { ...options, region: undefined });
  const first = attempt(rational ?? own);
  const second = rational && first.bound > (options.tolerance ?? 0) ? attempt(own) : first;
  return second.bound < first.bound ? second : first;
}

/** The arc's own angles, on the circle. */
function arcOn({ origin, xAxis, yAxis, a }: Conic, arc: Arc): Arc {
  const normal = cross(xAxis, yAxis);
  const side = cross(normal, arc.xAxis);
  if (!(norm(side) > 0.5)) throw new InputError('it lies in another plane');
  const x = normalize(cross(side, normal));
  return { ...arc, centre: origin, radius: a, xAxis: x, yAxis: scale(cross(normal, x), dot(side, arc.yAxis) < 0 ? -1 : 1) };
}

/** A chain of arcs and lines that the file holds piece by piece is compared so. */
export function compareWithCurve(source: Curve, curve: Curve, options: ConversionOptions): Comparison {
  if (curve.type !== 'polycurve') return compareWithPath(source, curve, options);
  const pieces = piecesOf(source);
  const isWhole = curve.segments.every((segment) => sameData(segment.range, curveDomain(segment.curve)));
  if (!isWhole || pieces?.length !== curve.segments.length) throw new InputError('it has become a curve of other pieces');
  const worst = new WorstPart(options);
  pieces.forEach((piece, i) => worst.include(`piece ${i + 1}`, (own) => compareWithPath(piece, curve.segments[i].curve, own)));
  return worst.comparison;
}

export function compareWithPath(source: Curve, path: Path, options: ConversionOptions): FormComparison {
  const { applied } = options;
  const placed = (): SplineForm => placedForm(splineForm(source), applied);
  const domain = curveDomain(source);
  switch (path.type) {
    case 'line': {
      const along = normalize(path.direction);
      const form = placed();
      return compareForms(
        form,
        projectedSpan(form, path.origin, (offset) => scale(along, dot(offset, along))),
        options,
      );
    }
    case 'arc':
      return compareForms(placed(), constructed(splineForm({ ...path, domain }), path.centre), options);
    case 'curve': {
      const isSegment = path.points.length === 6;
      const rational = (): SplineForm => {
        const { curve, slack } = rationalisedCurve(source);
        return widened(splineForm(curve), slack);
      };
      if (isSegment) return compareForms(placed(), constructed(splineForm({ ...path, knots: bezierKnots(1, domain) }), [0, 0, 0]), options);
      return compareSpline(path, () => splineForm(source), path.weights && hasArcs(source) ? rational : undefined, options);
    }
  }
  const arc = asArc(applied ? transformCurve(applied, source) : source);
  if (!arc || path.type !== 'ellipse' || path.a !== path.b) throw new InputError('it has become a curve of another kind');
  return compareForms(placed(), constructed(splineForm(arcOn(path, arc)), path.origin), options);
}

/** `facing` is 1 if the two have the same Sᵤ × Sᵥ, and −1 if the opposite. */
export function compareWithCarrier(source: Surface, carrier: Carrier, options: ConversionOptions): Comparison & { facing: number } {
  const { applied } = options;
  if (carrier.type === 'surface') {
    const rational = carrier.weights && hasArcs(source) ? (): SplineForm => rationalisedSurface(source) : undefined;
    return { ...compareSpline(carrier, () => splineForm(source), rational, options), facing: 1 };
  }
  const [form, guide] = [placedForm(splineForm(source), applied), applied ? transformSurface(applied, source) : source];
  if (carrier.type === 'plane') {
    const normal = cross(carrier.xAxis, carrier.yAxis);
    const [span, facing] = [
      projectedSpan(form, carrier.origin, (offset) => addScaled(offset, normal, -dot(offset, normal))),
      facingOf(guide, carrier),
    ];
    const corners = [0, 1, 2, 3].map((i) => pointAt(span.net.points, i));
    if (!isConvex(corners, scale(normal, facing))) throw new InputError('it folds over on its plane');
    return { ...compareForms(form, span, options), facing };
  }
  const revolution = asRevolution(guide);
  if (!revolution || carrier.type === 'extruded') throw new InputError('it has become a surface of another kind');
  // First onto the carrier's axis, and then onto its profile. Turning keeps distances, so the profiles' bound holds all round.
  const { path, axis, facing } = meridianOf(revolution, carrier);
  const turned = compareForms(form, constructed(splineForm({ ...revolution, axis }), carrier.origin), options);
  const left = (options.tolerance ?? Infinity) - turned.bound;
  const profile = compareWithPath(revolution.profile, path, { ...options, applied: undefined, tolerance: left > 0 ? left : undefined });
  const attained = Math.max(0, roundDown(profile.attained - turned.bound), roundDown(turned.attained - profile.bound));
  const revolved = ({ net, slack }: SplineForm): SplineForm =>
    widened(splineForm({ ...revolution, axis, profile: net as NurbsCurve }), slack);
  const around = angleBetweenForms(() => [revolved(profile.forms[0]), revolved(profile.forms[1])], profile.region, options.tolerance);
  return { bound: sumOf(turned.bound, profile.bound), attained, facing, angles: [chainedAngle(turned.angles![0], around)] };
}
