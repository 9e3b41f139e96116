/** KITTYCAD's curves and surfaces ↔ the model's. Only the axes are swapped, which is exact, and parameters are kept. */
import { InputError, within } from '../../../errors.js';
import { curveDomain } from '../../../geometry/domain.js';
import { clamp } from '../../../geometry/range.js';
import { curveOver } from '../../../geometry/spline/curve-part.js';
import { surfaceSize } from '../../../geometry/spline/net.js';
import type { Frame } from '../../../geometry/exchange/types.js';
import { lineThrough, type Carrier } from '../../../geometry/trimming/charts/chart.js';
import { Untrimmable } from '../../../geometry/trimming/face.js';
import { runBackwards } from '../../../geometry/trimming/pull-back.js';
import type { ControlNet, Curve, Freeform, NurbsCurve, NurbsSurface, Point, Range } from '../../../geometry/types.js';
import { validateFreeform, validateNumbers } from '../../../geometry/validate.js';
import { addScaled, cross, dot, norm, pointAt, scale, subtract } from '../../../geometry/vector.js';
import { memoized } from '../../../memoized.js';
import { toYUp, toZUp } from '../frames.js';
import type { CurveJson, FrameJson, NetJson, SurfaceJson } from './types.js';

function checked<T extends Freeform>(geometry: T): T {
  validateFreeform(geometry);
  return geometry;
}

function netOf({ controlPoints, weights }: NetJson): ControlNet {
  return { points: Float64Array.from(controlPoints.flatMap(toZUp)), ...(weights?.length && { weights: Float64Array.from(weights) }) };
}

function frameOf({ origin = [0, 0, 0], xAxis = [1, 0, 0], yAxis = [0, 1, 0] }: FrameJson): Frame {
  validateNumbers([...origin, ...xAxis, ...yAxis], 'a coordinate');
  if (!norm(cross(xAxis, yAxis))) throw new InputError('its axes are parallel');
  return { origin: toZUp(origin), xAxis: toZUp(xAxis), yAxis: toZUp(yAxis) };
}

export function readCurveNet(nurbs: NonNullable<CurveJson['nurbs']>): NurbsCurve {
  return checked({ type: 'curve', degree: nurbs.order - 1, knots: Float64Array.from(nurbs.knotVector), ...netOf(nurbs) });
}

function readSurfaceNet(nurbs: NonNullable<SurfaceJson['nurbs']>): NurbsSurface {
  const { order, numKnots, numControlPoints, knotVector } = nurbs;
  if (numKnots[0] + numKnots[1] !== knotVector.length || numKnots.some((count, axis) => count !== numControlPoints[axis] + order[axis])) {
    throw new InputError(`its ${knotVector.length} knots do not fit its numKnots, numControlPoints and order`);
  }
  const knots = [Float64Array.from(knotVector.slice(0, numKnots[0])), Float64Array.from(knotVector.slice(numKnots[0]))] as const;
  return checked({ type: 'surface', degree: [order[0] - 1, order[1] - 1], knots, ...netOf(nurbs) });
}

export function readCarrier({ type, nurbs, plane, cylinder, cone, sphere, torus }: SurfaceJson): Carrier {
  if (nurbs) return readSurfaceNet(nurbs);
  if (plane) return { type: 'plane', ...frameOf(plane) };
  if (cylinder) return { type: 'cone', ...frameOf(cylinder), radius: cylinder.radius, slope: 0 };
  if (cone) return { type: 'cone', ...frameOf(cone), radius: cone.radius ?? 0, slope: Math.tan(cone.semiAngle) };
  if (sphere) return { type: 'torus', ...frameOf(sphere), major: 0, minor: sphere.radius };
  if (torus && torus.majorRadius >= 0) return { type: 'torus', ...frameOf(torus), major: torus.majorRadius, minor: torus.minorRadius };
  throw new Untrimmable(`it has a surface of the type ${JSON.stringify(type)}, which tolband cannot read`);
}

function partOf(net: NurbsCurve, wanted: Range | undefined): Curve {
  const domain = curveDomain(net);
  const range = (wanted ?? domain).map((t) => clamp(t, domain)) as Range;
  if (wanted?.some((t, i) => Math.abs(t - range[i]) > 1e-6 * (domain[1] - domain[0]))) {
    throw new Untrimmable('an edge runs past the end of its curve');
  }
  if (range.every((t, i) => t === domain[i])) return net;
  return curveOver(net, range);
}

/**
 * The curve over the edge's interval. A reversed edge is C(−t).
 * @param net The entry's NURBS, which edges share, if it is one.
 * @param ends The edge's vertices, which limit a line that has no interval.
 */
export function edgeCurve(
  { type, line, circle }: CurveJson,
  net: NurbsCurve | undefined,
  t: Range | undefined,
  reversed: boolean,
  ends: Point[],
): Curve {
  const sense = reversed ? -1 : 1;
  const rising = (values: number[]): Range => {
    if (!(Math.min(...values) < Math.max(...values))) throw new Untrimmable('an edge has no length');
    return [0 + Math.min(...values), 0 + Math.max(...values)];
  };
  const range = t && rising(t.map((value) => sense * value));
  if (net) return partOf(reversed ? runBackwards(net) : net, range);
  if (line) {
    const [origin, direction] = [toZUp(line.origin ?? [0, 0, 0]), scale(toZUp(line.direction), sense)];
    const domain = range ?? rising(ends.map((end) => dot(subtract(end, origin), direction) / dot(direction, direction)));
    return checked(lineThrough(addScaled(origin, direction, domain[0]), addScaled(origin, direction, domain[1]), domain));
  }
  if (!circle) throw new Untrimmable(`it has a curve of the type ${JSON.stringify(type)}, which tolband cannot read`);
  const { origin: centre, xAxis, yAxis } = frameOf(circle);
  const angles = range ?? [0, 2 * Math.PI];
  return checked({ type: 'arc', centre, xAxis, yAxis: scale(yAxis, sense), radius: circle.radius, angles, domain: angles });
}

/** Reads each entry of a list once, naming it in an error. */
export function onDemand<Entry, Value>(
  name: string,
  entries: readonly Entry[] = [],
  read: (entry: Entry) => Value,
): (index: number) => Value {
  return memoized((index) => within(`${name}[${index}]`, () => read(entries[index])));
}

/** The entry with this net in place of its geometry. Its name and extras stay. */
export function entryWith<Entry extends CurveJson | SurfaceJson>(entry: Entry, net: NurbsCurve | NurbsSurface): Entry {
  const controlPoints = Array.from({ length: net.points.length / 3 }, (_, i) => toYUp(pointAt(net.points, i)));
  const shape =
    net.type === 'curve'
      ? { order: net.degree + 1, knotVector: [...net.knots] }
      : {
          order: net.degree.map((degree) => degree + 1),
          knotVector: [...net.knots[0], ...net.knots[1]],
          numControlPoints: surfaceSize(net),
          numKnots: net.knots.map(({ length }) => length),
        };
  const { weights, ...kept }: Partial<NetJson> = entry.nurbs ?? {};
  const rest = Object.fromEntries(Object.entries(entry).filter(([key]) => key === 'nurbs' || key !== entry.type));
  return {
    ...rest,
    type: 'nurbs',
    nurbs: { ...kept, controlPoints, ...shape, ...(net.weights && { weights: [...net.weights] }) },
  } as Entry;
}
