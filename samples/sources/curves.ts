/** Three curves that a system of plain cubics cannot take, in millimetres. */
import { piecewiseKnots } from '../../src/geometry/spline/bspline.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import type { NurbsCurve } from '../../src/geometry/types.js';
import type { Model } from '../../src/model/model.js';

function spiral(): NurbsCurve {
  const points = Array.from({ length: 14 }, (_, i) => {
    const [angle, radius] = [(i * Math.PI) / 3, 30 - 1.5 * i];
    return [210 + radius * Math.cos(angle), 20 + radius * Math.sin(angle), 4 * i].map((value) => Number(value.toFixed(2)));
  });
  return {
    type: 'curve',
    degree: 5,
    knots: piecewiseKnots(5, [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], 1),
    points: Float64Array.from(points.flat()),
  };
}

export async function files(): Promise<Record<string, Model>> {
  const wave = bezierCurve([
    [0, 0, 0],
    [10, 40, 0],
    [30, 70, 0],
    [40, -30, 0],
    [60, -40, 0],
    [70, 60, 0],
    [90, 50, 0],
    [100, 10, 0],
  ]);
  const arc = bezierCurve(
    [
      [160, 0, 0],
      [160, 40, 0],
      [120, 40, 0],
    ],
    [1, Math.SQRT1_2, 1],
  );
  const objects = Object.entries({ wave, arc, spiral: spiral() }).map(([id, geometry]) => ({ id, name: id, geometry }));
  return { 'curves.json': { units: 'mm', tolerance: 0.01, objects } };
}
