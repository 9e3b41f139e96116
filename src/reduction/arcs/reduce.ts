/** A planar curve as tangent arcs and lines, with a proved bound on the Hausdorff distance. */
import { Unreachable } from '../../errors.js';
import { arcLink, chainOf, linksOf, planeOf, type Flat, type Link } from '../../geometry/chain.js';
import { curveDomain } from '../../geometry/domain.js';
import { curvePoint } from '../../geometry/evaluate.js';
import { spanSamples } from '../../geometry/projection.js';
import { radiusAbout } from '../../geometry/rounding.js';
import { curveOver } from '../../geometry/spline/curve-part.js';
import { curveSpans } from '../../geometry/spline/net.js';
import { netSize } from '../../geometry/spline/rational-form.js';
import { transformCurve } from '../../geometry/transform-shape.js';
import { transformPoints, translation } from '../../geometry/transform.js';
import type { Curve, NurbsCurve, Point, Range } from '../../geometry/types.js';
import { AXES, add, addScaled, cross, normalize, scale } from '../../geometry/vector.js';
import { proveChain } from '../../proof/arcs/compare.js';
import { constructionError } from '../../proof/converted.js';
import { splineForm } from '../../proof/enclosure.js';
import type { SplineForm } from '../../proof/spline-form.js';
import type { Goal, Reduced } from '../goal.js';
import type { Bow } from './bows.js';
import { fitBows } from './fit.js';
import type { Limits } from './samples.js';

/** Of the tolerance and the angle, for one attempt after another. Samples miss a little of each peak. */
const SHARES = [0.975, 0.92, 0.75, 0.4, 0.1];

/** Leaves room to prove the bound again, after a file has rounded the arcs. */
const ROOM = 0.998;

/** In radians: with no angle given, tangents stay this close, so that the arcs still run the curve's way. */
const WIDEST = 0.35;

/** A curve with the plane that it lies nearest to. */
export interface PlaneCurve extends Flat {
  curve: Curve;
  form: SplineForm<NurbsCurve>;
  origin: Point;
  axes: [Point, Point];
}

export function inPlane(curve: Curve): PlaneCurve {
  const form = splineForm(curve);
  const points = spanSamples(form.net, 4, 32).map((t) => curvePoint(form.net, t));
  const flat = planeOf(points);
  const x = normalize(cross(AXES[Math.abs(flat.normal[1]) < 0.9 ? 1 : 2], flat.normal));
  return { ...flat, curve, form, origin: points[0], axes: [x, cross(flat.normal, x)] };
}

function linkOf({ from, to, curvature, sweep }: Bow, { origin, axes }: PlaneCurve): Link {
  const vector = (x: number, y: number): Point => addScaled(scale(axes[0], x), axes[1], y);
  const [start, end] = [from, to].map(({ x, y }) => add(origin, vector(x, y)));
  if (!curvature) return { from: start, to: end };
  const [radius, turn] = [1 / Math.abs(curvature), Math.abs(sweep)];
  const [xAxis, yAxis] = [scale(vector(from.ty, -from.tx), Math.sign(curvature)), vector(from.tx, from.ty)].map(normalize);
  const centre = addScaled(start, xAxis, -radius);
  return arcLink({ type: 'arc', centre, xAxis, yAxis, radius, angles: [0, turn], domain: [0, radius * turn] });
}

/** A polycurve's own arcs and lines, and the ranges between them. */
function partsOf({ curve, isExact }: PlaneCurve, straight: boolean): ({ links: Link[] } | { range: Range })[] {
  if (curve.type !== 'polycurve' || !isExact) return [{ range: curveDomain(curve) }];
  const parts: ReturnType<typeof partsOf> = [];
  curve.segments.forEach((segment, i) => {
    const [links, last] = [linksOf(curveOver(segment.curve, segment.range, [0, 1])), parts.at(-1)];
    if (links && !(straight && links.some(({ arc }) => arc))) parts.push({ links });
    else if (last && 'range' in last) last.range[1] = curve.breaks[i + 1];
    else parts.push({ range: [curve.breaks[i], curve.breaks[i + 1]] });
  });
  return parts;
}

/** Only an angle that is required shapes the fit. Throws `Unreachable` if it cannot be done. */
export function reduceToArcs(source: PlaneCurve, { tolerance, angle }: Goal, straight: boolean): Reduced<Curve> {
  const { form, origin, axes, height } = source;
  const [size, reach] = [netSize(form.net), radiusAbout(form.net.points)];
  if (tolerance < 4 * (constructionError(reach) + form.slack)) {
    throw new Unreachable('the tolerance is too near the rounding of its coordinates');
  }
  const local = transformCurve(translation(scale(origin, -1)), form.net) as NurbsCurve;
  const spans = curveSpans({ ...local, points: transformPoints([...axes[0], 0, ...axes[1], 0, 0, 0, 0, 0, 0, 0, 0, 1], local.points) });
  const parts = partsOf(source, straight);
  let best: Reduced<Curve> | undefined;
  for (const share of SHARES) {
    const distance = share * Math.sqrt(tolerance ** 2 - height ** 2);
    const limits: Limits = {
      distance,
      angle: Math.min(WIDEST, angle?.required ? (share ** 2 * angle.degrees * Math.PI) / 180 : Infinity),
      speck: Math.min(distance, size / 100) / (angle?.required ? 1e5 : 50),
      radius: Math.max(1e5, 100 * reach),
      straight,
    };
    let next = 0;
    const links = parts.flatMap((part) => {
      if ('links' in part) return part.links;
      while (spans[next].knots[0] < part.range[0]) next++;
      const first = next;
      while (spans[next]?.knots[0] < part.range[1]) next++;
      return fitBows(spans.slice(first, next), limits, parts.length === 1).map((bow) => linkOf(bow, source));
    });
    if (!links.length) break;
    const { bound, angles } = proveChain(form, links, { tolerance: ROOM * tolerance });
    if (!(bound <= ROOM * tolerance)) continue;
    best = { geometry: chainOf(links), bound, turn: angle && angles![0].prove(angle.degrees) };
    if (!angle?.required || best.turn!.bound < Infinity) break;
  }
  if (!best) throw new Unreachable('no arcs were found that can be proved to follow it');
  return best;
}
