/** The set that an interval net's box sweeps, drawn. */
import { elevateBezier } from '../../geometry/bezier/bernstein.js';
import { boxOfPoints } from '../../geometry/box.js';
import { piecewiseKnots } from '../../geometry/spline/bspline.js';
import { curvePoint, surfacePoint, trianglePoint } from '../../geometry/evaluate.js';
import { intervalBoundary } from '../../interval/boundary/curve.js';
import { greatestWidth } from '../../interval/net.js';
import type { Net, NurbsCurve, NurbsSurface, Point, Triangle } from '../../geometry/types.js';
import { addScaled, dot, pointAt } from '../../geometry/vector.js';
import { defaultChordTolerance, tessellateCurve } from '../../mesh/index.js';
import { outwardSigns } from '../side.js';
import type { Figure } from '../../model/figure.js';
import { polylineThrough, type Picture } from './figure.js';
import { DRAWING_SHARE, endsMeet, samplesWithin } from './picture.js';
import { Sketch } from './sketch.js';
import { tessellateWithin } from './skin.js';
import { affordableTolerance, samplesAlong } from './curve-samples.js';
import { tubeAlong } from './tube.js';

/** A swept set is flat if it is thinner than this share of its width across its plane. */
const FLAT_SHARE = 1e-3;

/** Coordinate c of the result is coordinate c + steps of the values. */
const cycled = (values: Float64Array, steps: number): Float64Array => values.map((_, at) => values[at - (at % 3) + ((at + steps) % 3)]);

/** Exact if it is polynomial and at most cubic, and otherwise a polyline, since drawings are never reduced. */
function loopCurve(pieces: readonly NurbsCurve[], tolerance: number): NurbsCurve | undefined {
  const degree = pieces.reduce((most, piece) => Math.max(most, piece.weights ? Infinity : piece.degree), 1);
  const start = pointAt(pieces[0].points, 0);
  if (degree > 3) {
    const lines = pieces.map((piece) => tessellateCurve(piece, tolerance).points);
    return polylineThrough([...lines.flatMap((line) => Array.from({ length: line.length / 3 - 1 }, (_, i) => pointAt(line, i))), start]);
  }
  const points = Float64Array.from([...pieces.flatMap((piece) => [...elevateBezier(piece.points, 3, degree).subarray(0, -3)]), ...start]);
  return { type: 'curve', degree, knots: piecewiseKnots(degree, [...pieces.keys(), pieces.length]), points };
}

function curveFigures(curve: NurbsCurve, tolerance: number): Figure[] {
  const [radii, width] = [curve.radii!, greatestWidth(curve)];
  const { min, max } = boxOfPoints(curve.points);
  const across = [2, 1, 0].find((c) => max[c] - min[c] + 2 * boxOfPoints(radii).max[c] <= FLAT_SHARE * width);
  if (across !== undefined) {
    const points = cycled(curve.points, across + 1).map((value, at) => (at % 3 === 2 ? (min[across] + max[across]) / 2 : value));
    return intervalBoundary({ ...curve, points, radii: cycled(radii, across + 1) }).flatMap((loop) => {
      const outline = loopCurve(loop, tolerance);
      return outline ? { geometry: { ...outline, points: cycled(outline.points, 2 - across) } } : [];
    });
  }
  const samples = samplesAlong(curve, width / 2, tolerance);
  if (!samples.length) return [];
  // In each direction, the corner of the box that is furthest out.
  const geometry = tubeAlong(
    samples,
    endsMeet(samples, DRAWING_SHARE * width),
    ({ t, point }, normal) =>
      curvePoint({ ...curve, points: radii }, t).map((radius, c) => point[c] + (normal[c] < 0 ? -radius : radius)) as Point,
  );
  return [{ geometry, offset: width / 2 }];
}

/** A box with the radii r reaches Σ |nᵢ| rᵢ along the unit normal n. */
function surfacePicture(net: NurbsSurface | Triangle, wanted: number, budget: number): Picture {
  const { meshes, failures, chordTolerance } = tessellateWithin(net, { chordTolerance: wanted, offset: greatestWidth(net) / 2 }, budget);
  const [sign] = outwardSigns(net),
    field = { ...net, points: net.radii! };
  const figures = meshes.flatMap(({ points, normals, parameters, triangles }) => {
    const reaches = Array.from({ length: points.length / 3 }, (_, i) => {
      const [u, v] = [parameters[2 * i], parameters[2 * i + 1]];
      return dot(
        field.type === 'triangle' ? trianglePoint(field, u, v) : surfacePoint(field, u, v),
        pointAt(normals, i).map(Math.abs) as Point,
      );
    });
    return (['upper', 'lower'] as const).map((limit, lower): Figure => {
      const [sketch, side] = [new Sketch(), lower ? -1 : 1];
      reaches.forEach((reach, i) => {
        const normal = pointAt(normals, i).map((value) => sign * value) as Point;
        sketch.point(addScaled(pointAt(points, i), normal, side * reach), normal);
      });
      for (let i = 0; i < triangles.length; i += 3) sketch.triangle(triangles[i], triangles[i + 1], triangles[i + 2]);
      return { geometry: sketch.toMesh(), limit, offset: side * reaches.reduce((most, reach) => Math.max(most, reach), 0) };
    });
  });
  return { figures, tolerance: Math.max(wanted, chordTolerance), failures };
}

/** The net has some width. A wide swept set is still drawn as smoothly as any other shape. */
export function intervalPicture(net: Net, budget: number): Picture {
  const wanted = Math.min(DRAWING_SHARE * greatestWidth(net), defaultChordTolerance(net));
  if (net.type !== 'curve') return surfacePicture(net, wanted, budget);
  const tolerance = affordableTolerance(net, wanted, samplesWithin(budget));
  return { figures: curveFigures(net, tolerance), tolerance, failures: [] };
}
