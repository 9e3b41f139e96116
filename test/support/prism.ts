import { bezierKnots } from '../../src/geometry/spline/bspline.js';
import { surfaceDerivatives } from '../../src/geometry/evaluate.js';
import { bezierCurve, bezierSurface } from '../../src/geometry/spline/net.js';
import { addScaled, cross, normalize } from '../../src/geometry/vector.js';

const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];

export const polygon = (corners) => corners.map((corner, i) => ({ points: [corner, corners[(i + 1) % corners.length]] }));

/** Four rational quarters, clockwise. */
export const roundHole = ([x, y], r) =>
  [
    [1, 0],
    [0, -1],
    [-1, 0],
    [0, 1],
  ].map(([c, s]) => ({
    points: [
      [c, s],
      [c + s, s - c],
      [s, -c],
    ].map(([a, b]) => [x + r * a, y + r * b]),
    weights: [1, Math.SQRT1_2, 1],
  }));

/**
 * A solid from z = 0 to `height`. Each outline is a chain of Bézier sides `{ points: [[x, y], …], weights? }`: the first runs
 * anticlockwise, and holes clockwise. The walls come first, then the bottom and the top. `warp` moves the walls' two inner rows.
 */
export function prism(outlines, height, warp?) {
  const [vertices, edges, faces] = [[], [], []];
  const curveAt = ({ points, weights }, z) =>
    bezierCurve(
      points.map(([x, y]) => [x, y, z]),
      weights,
    );
  const column = (point) => [0, 1, 2, 3].map((row) => [...(warp && row % 3 ? warp(point, row) : point), (height * row) / 3]);
  const capTrims = outlines.map((sides) => {
    const first = faces.length;
    return sides.map((side, i) => {
      const [here, next] = [first + i, first + ((i + 1) % sides.length)];
      const [low, high, nextLow, nextHigh] = [2 * here, 2 * here + 1, 2 * next, 2 * next + 1];
      vertices.push(...[0, height].map((z) => ({ point: [...side.points[0], z], tolerance: 0 })));
      edges.push(
        ...[
          [curveAt(side, 0), low, nextLow],
          [curveAt(side, height), high, nextHigh],
          [bezierCurve(column(side.points[0])), low, high],
        ].map(([curve, ...ends]) => ({ curve, vertices: ends, tolerance: 0 })),
      );
      const corners = [low, nextLow, nextHigh, high];
      const trims = [3 * here, 3 * next + 2, 3 * here + 1, 3 * here + 2].map((edge, k) => ({
        curve: bezierCurve([SQUARE[k], SQUARE[(k + 1) % 4]]),
        edge,
        reversed: k > 1,
        vertices: [corners[k], corners[(k + 1) % 4]],
      }));
      faces.push({
        surface: bezierSurface(
          side.points.map(column),
          side.weights?.map((w) => [w, w, w, w]),
        ),
        reversed: false,
        loops: [{ kind: 'outer', trims }],
      });
      return [0, 1].map((top) => ({
        curve: curveAt(side, 0),
        edge: 3 * here + top,
        reversed: false,
        vertices: [low + top, nextLow + top],
      }));
    });
  });
  const reach = 1.5 * Math.max(...outlines[0].flatMap(({ points }) => points.flat().map(Math.abs)));
  const span = [-reach, reach];
  for (const top of [0, 1]) {
    const surface = {
      ...bezierSurface(span.map((x) => span.map((y) => [x, y, top * height]))),
      knots: [bezierKnots(1, span), bezierKnots(1, span)],
    };
    faces.push({
      surface,
      reversed: !top,
      loops: capTrims.map((trims, i) => ({ kind: i ? 'inner' : 'outer', trims: trims.map((pair) => pair[top]) })),
    });
  }
  return { type: 'brep', vertices, edges, faces };
}

/** The point at a distance along a face's normal. */
export function offsetPoint({ surface, reversed = false }, u, v, offset) {
  const [point, du, dv] = surfaceDerivatives(surface, u, v, 1);
  return addScaled(point, normalize(cross(du, dv)), reversed ? -offset : offset);
}
