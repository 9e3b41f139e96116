/** Which curves and surfaces an exchange file can hold as lines, circles, planes and surfaces of revolution. Nothing here is trusted. */
import { curveDomain, surfaceDomain } from '../domain.js';
import { curvePoint, surfaceDerivatives } from '../evaluate.js';
import { evenly } from '../range.js';
import { flattenPolyCurve } from '../spline/curve-part.js';
import { curveEnds } from '../trimming/bare.js';
import { lineThrough, sizeOfPoints } from '../trimming/charts/chart.js';
import type { Arc, Curve, NurbsCurve, Point, Revolution, Surface } from '../types.js';
import { add, addScaled, cross, distance, dot, norm, normalize, pointAt, scale, subtract } from '../vector.js';
import type { Cone, Conic, Line, Path, Plane, Revolved, Torus } from './types.js';

/** A shape is flat, round or square if it is so within this share of its size. */
const EXACT = 1e-9;

/** The one arc or spline that a curve is, if it is only one. Its domain may differ. */
function soleSegment(curve: Curve): NurbsCurve | Arc | undefined {
  if (curve.type !== 'polycurve') return curve;
  const { segments } = flattenPolyCurve(curve);
  return segments.length === 1 ? (segments[0].curve as NurbsCurve | Arc) : undefined;
}

/** The same curve with the same parameters, if it is a circular arc. */
export function asArc(curve: Curve): Arc | undefined {
  const arc = soleSegment(curve);
  if (arc?.type !== 'arc') return undefined;
  const isRound = [norm(arc.xAxis) - 1, norm(arc.yAxis) - 1, dot(arc.xAxis, arc.yAxis)].every((error) => Math.abs(error) <= EXACT);
  return isRound ? { ...arc, domain: curveDomain(curve) } : undefined;
}

/** From its start to its end, if it runs evenly between them. */
function asLine(curve: Curve): Line | undefined {
  const line = soleSegment(curve);
  if (line?.type !== 'curve' || line.points.length !== 6 || line.weights) return undefined;
  const [origin, end] = [0, 1].map((i) => pointAt(line.points, i));
  return distance(origin, end) > 0 ? { type: 'line', origin, direction: subtract(end, origin) } : undefined;
}

/** It runs the way of the curve, and has the parameter 0 at its start. */
export function analyticPath(curve: Curve): Line | Conic | undefined {
  const arc = asArc(curve);
  if (!arc) return asLine(curve);
  const xAxis = normalize(addScaled(scale(arc.xAxis, Math.cos(arc.angles[0])), arc.yAxis, Math.sin(arc.angles[0])));
  return {
    type: 'ellipse',
    origin: arc.centre,
    xAxis,
    yAxis: normalize(cross(cross(arc.xAxis, arc.yAxis), xAxis)),
    a: arc.radius,
    b: arc.radius,
  };
}

/** 1 if the curve runs the way of a path that it lies on, and −1 if against it. */
export function senseAlong(curve: Curve, path: Path): number {
  if (path.type === 'line') {
    const [start, end] = curveEnds(curve);
    return Math.sign(dot(path.direction, subtract(end, start)));
  }
  const arc = path.type === 'ellipse' && asArc(curve);
  return arc ? Math.sign(dot(cross(arc.xAxis, arc.yAxis), cross(path.xAxis, path.yAxis))) : 1;
}

/** The same surface with the same parameters, if it is a revolution. An arc that is drawn along its own axis is one too. */
export function asRevolution(surface: Surface): Revolution | undefined {
  if (surface.type !== 'sum') return surface.type === 'revolution' ? surface : undefined;
  const turning = asArc(surface.curves[0]) ? 0 : 1;
  const [arc, line] = [asArc(surface.curves[turning]), asLine(surface.curves[1 - turning])];
  const axis = arc && cross(arc.xAxis, arc.yAxis);
  if (!arc || !axis || !line || norm(cross(axis, normalize(line.direction))) > EXACT) return undefined;
  const [centre, start] = [arc.centre, curvePoint(arc, arc.domain[0])].map((point) => add(add(point, line.origin), surface.offset));
  return {
    type: 'revolution',
    profile: lineThrough(start, add(start, line.direction), curveDomain(surface.curves[1 - turning])),
    axis: [centre, addScaled(centre, axis, arc.radius + norm(line.direction))],
    angles: [0, arc.angles[1] - arc.angles[0]],
    domain: arc.domain,
    transposed: turning === 1,
  };
}

/** S, and the unit vector along Sᵤ × Sᵥ, in the middle of the domain. */
function middleOf(surface: Surface): { point: Point; along: Point; normal: Point } {
  const [u, v] = surfaceDomain(surface).map(([low, high]) => (low + high) / 2);
  const [point, along, across] = surfaceDerivatives(surface, u, v, 1);
  return { point, along, normal: normalize(cross(along, across)) };
}

/** Whether a flat patch with these corners, in a net's order, stays inside its sides. Otherwise it folds over them. */
export function isConvex([a, b, c, d]: readonly Point[], normal: Point): boolean {
  const turns = [
    [a, c, b],
    [c, d, a],
    [d, b, c],
    [b, a, d],
  ].map(([at, next, last]) => dot(normal, cross(subtract(next, at), subtract(last, at))));
  return Math.min(...turns) >= -1e-14 * Math.max(...turns) && Math.max(...turns) > 0;
}

function planeOf(surface: Surface): Plane | undefined {
  const isBilinear = surface.type === 'sum' ? surface.curves.every(asLine) : surface.type === 'surface' && surface.points.length === 12;
  if (!isBilinear) return undefined;
  const { point: origin, along, normal } = middleOf(surface);
  const corners = surface.type === 'surface' ? [0, 1, 2, 3].map((i) => subtract(pointAt(surface.points, i), origin)) : [];
  const isFlat = norm(normal) > 0 && corners.every((corner) => Math.abs(dot(corner, normal)) <= EXACT * norm(corner));
  return isFlat && (!corners.length || isConvex(corners, normal))
    ? { type: 'plane', origin, xAxis: normalize(along), yAxis: normalize(cross(normal, along)) }
    : undefined;
}

export const samplesOf = (curve: Curve): Point[] => evenly(curveDomain(curve), 16).map((t) => curvePoint(curve, t));

/** The unit vector from an axis towards the profile, where that is furthest from it. */
function outwards(profile: Curve, origin: Point, axis: Point): Point {
  const furthest = samplesOf(profile)
    .map((point) => cross(axis, subtract(point, origin)))
    .reduce((a, b) => (norm(b) > norm(a) ? b : a));
  return normalize(cross(furthest, axis));
}

function quadricOf({ profile, axis: [from, to] }: Revolution): Cone | Torus | undefined {
  const path = analyticPath(profile);
  if (!path) return undefined;
  const [axis, samples] = [normalize(subtract(to, from)), samplesOf(profile)];
  const xAxis = outwards(profile, from, axis);
  const yAxis = cross(axis, xAxis);
  const radiusAt = (point: Point): number => dot(subtract(point, from), xAxis);
  const allowance = EXACT * (sizeOfPoints(samples) + radiusAt(samples[8]));
  const isMeridian = samples.every((point) => Math.abs(dot(subtract(point, from), yAxis)) <= allowance && radiusAt(point) >= -allowance);
  if (!isMeridian || !norm(xAxis)) return undefined;
  const footOf = (point: Point): Point => addScaled(from, axis, dot(subtract(point, from), axis));
  if (path.type !== 'line') {
    const major = Math.abs(radiusAt(path.origin)) <= allowance ? 0 : radiusAt(path.origin);
    return !major || major > path.a + allowance
      ? { type: 'torus', origin: footOf(path.origin), xAxis, yAxis, major, minor: path.a }
      : undefined;
  }
  const [widening, rise] = [dot(path.direction, xAxis), dot(path.direction, axis)];
  // A cone that is nearly a disc has no useful angle.
  if (Math.abs(rise) < 1e-3 * Math.abs(widening)) return undefined;
  const slope = Math.abs(widening) <= allowance ? 0 : widening / rise;
  // A cone must widen along its axis.
  return {
    type: 'cone',
    origin: footOf(samples[8]),
    xAxis,
    yAxis: scale(yAxis, slope < 0 ? -1 : 1),
    radius: radiusAt(samples[8]),
    slope: Math.abs(slope),
  };
}

/** Undefined if it has to be a B-spline. The profile of a `revolved` carrier is the surface's own. */
export function analyticCarrier(surface: Surface): Plane | Cone | Torus | Revolved | undefined {
  const revolution = asRevolution(surface);
  if (!revolution) return planeOf(surface);
  const { profile, axis } = revolution;
  return quadricOf(revolution) ?? { type: 'revolved', profile, origin: axis[0], axis: normalize(subtract(axis[1], axis[0])) };
}

export interface Meridian {
  /** The carrier's own profile, in the half plane of the revolution's. */
  path: Path;
  /** The carrier's axis, pointing the way of the revolution's. */
  axis: [Point, Point];
  /** 1 if the two have the same Sᵤ × Sᵥ, and −1 if the opposite. */
  facing: number;
}

/** How a revolution lies on a carrier that is close to it. */
export function meridianOf({ profile, axis: own, transposed }: Revolution, carrier: Cone | Torus | Revolved): Meridian {
  const { origin } = carrier;
  const axis = carrier.type === 'revolved' ? carrier.axis : cross(carrier.xAxis, carrier.yAxis);
  const out = outwards(profile, origin, axis);
  const path: Path =
    carrier.type === 'revolved'
      ? carrier.profile
      : carrier.type === 'cone'
        ? { type: 'line', origin: addScaled(origin, out, carrier.radius), direction: addScaled(axis, out, carrier.slope) }
        : { type: 'ellipse', origin: addScaled(origin, out, carrier.major), xAxis: out, yAxis: axis, a: carrier.minor, b: carrier.minor };
  const sense = dot(axis, subtract(own[1], own[0])) < 0 ? -1 : 1;
  // A long axis keeps its direction when its end is rounded.
  const end = addScaled(origin, axis, sense * (1 + norm(origin)));
  return { path, axis: [origin, end], facing: sense * senseAlong(profile, path) * (transposed ? -1 : 1) };
}

/** 1 if a surface and its analytic carrier have the same Sᵤ × Sᵥ, and −1 if the opposite. */
export function facingOf(surface: Surface, carrier: Plane | Cone | Torus | Revolved): number {
  if (carrier.type === 'plane') return Math.sign(dot(middleOf(surface).normal, cross(carrier.xAxis, carrier.yAxis)));
  return meridianOf(asRevolution(surface)!, carrier).facing;
}
