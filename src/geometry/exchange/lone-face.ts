/** A lone surface as the one face that its own sides bound. */
import { curveDomain, surfaceDomain } from '../domain.js';
import { surfaceSize, transposeSurface } from '../spline/net.js';
import { surfaceAsBrep } from '../surface-brep.js';
import { fromColumns, translation } from '../transform.js';
import { transformCurve } from '../transform-shape.js';
import { triangleToSurface } from '../triangle/net.js';
import { curvePoint } from '../evaluate.js';
import type { Brep, Curve, Point, Revolution, Surface, Triangle } from '../types.js';
import { add, addScaled, cross, dot, norm, normalize, scale, subtract } from '../vector.js';
import { plainSurface } from './splines.js';

export function turnedProfile({ profile, axis: [origin, end] }: Revolution, angle: number): Curve {
  if (!angle) return profile;
  const axis = normalize(subtract(end, origin));
  const axial = (vector: Point): Point => scale(axis, dot(vector, axis));
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  const turned = (vector: Point): Point =>
    addScaled(addScaled(axial(vector), subtract(vector, axial(vector)), cos), cross(axis, vector), sin);
  const columns = [turned([1, 0, 0]), turned([0, 1, 0]), turned([0, 0, 1]), subtract(origin, turned(origin))];
  return transformCurve(fromColumns(...columns), profile);
}

function revolvedSide(surface: Revolution, turns: boolean, side: number): Curve {
  if (!turns) return turnedProfile(surface, surface.angles[side]);
  const {
    profile,
    axis: [origin, end],
    angles,
    domain,
  } = surface;
  const axis = normalize(subtract(end, origin));
  const offset = subtract(curvePoint(profile, curveDomain(profile)[side]), origin);
  const yAxis = normalize(cross(axis, offset));
  return {
    type: 'arc',
    centre: addScaled(origin, axis, dot(offset, axis)),
    xAxis: cross(yAxis, axis),
    yAxis,
    radius: norm(cross(axis, offset)),
    angles,
    domain,
  };
}

/** The curve along u (`along` = 0) or v, at the start (`side` = 0) or the end of the other parameter. */
function sideOf(surface: Surface, along: number, side: number): Curve {
  if (surface.type === 'revolution') return revolvedSide(surface, along === Number(surface.transposed), side);
  if (surface.type === 'sum') {
    const by = curvePoint(surface.curves[1 - along], surfaceDomain(surface)[1 - along][side]);
    return transformCurve(translation(add(by, surface.offset)), surface.curves[along]);
  }
  const net = plainSurface(along ? surface : transposeSurface(surface));
  const [rows, columns] = surfaceSize(net);
  const row = (values: Float64Array, width: number): Float64Array =>
    values.slice(side * (rows - 1) * columns * width).slice(0, columns * width);
  return {
    type: 'curve',
    degree: net.degree[1],
    knots: net.knots[1],
    points: row(net.points, 3),
    ...(net.weights && { weights: row(net.weights, 1) }),
  };
}

/** Its edges run the way of the parameters. A pole keeps an edge in the list, which no trim uses. */
export function loneFace(shape: Surface | Triangle): Brep {
  const surface = shape.type === 'triangle' ? triangleToSurface(shape) : shape;
  const { vertices, edges, faces } = surfaceAsBrep(surface);
  const trims = faces[0].loops[0].trims.map((trim, k) => ({ ...trim, reversed: k >= 2 }));
  return {
    type: 'brep',
    vertices,
    edges: edges.map((edge, k) => ({
      ...edge,
      curve: sideOf(surface, k % 2, Number(k === 1 || k === 2)),
      vertices: k < 2 ? edge.vertices : [edge.vertices[1], edge.vertices[0]],
    })),
    faces: [{ surface, reversed: false, loops: [{ kind: 'outer', trims }] }],
  };
}
