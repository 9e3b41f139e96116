import type { Brep, Freeform, Point } from './types.js';
import { add, addScaled, cross, distance, dot, normalize, scale, subtract } from './vector.js';

export interface Box {
  min: Point;
  max: Point;
}

export function boxOfPoints(points: ArrayLike<number>): Box {
  let x0 = Infinity,
    y0 = Infinity,
    z0 = Infinity,
    x1 = -Infinity,
    y1 = -Infinity,
    z1 = -Infinity;
  for (let i = 0; i < points.length; i += 3) {
    const x = points[i],
      y = points[i + 1],
      z = points[i + 2];
    if (x < x0) x0 = x;
    if (x > x1) x1 = x;
    if (y < y0) y0 = y;
    if (y > y1) y1 = y;
    if (z < z0) z0 = z;
    if (z > z1) z1 = z;
  }
  return { min: [x0, y0, z0], max: [x1, y1, z1] };
}

export function unionOf(boxes: readonly Box[]): Box {
  return boxOfPoints(boxes.filter(({ min, max }) => min[0] <= max[0]).flatMap(({ min, max }) => [...min, ...max]));
}

export const boxCentre = ({ min, max }: Box): Point => scale(add(min, max), 0.5);
export const boxDiagonal = ({ min, max }: Box): number => (min[0] <= max[0] ? distance(min, max) : 0);

export function boxCorners({ min, max }: Box): Point[] {
  return Array.from({ length: 8 }, (_, i) => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]]);
}

function boxOfCircle(centre: Point, x: Point, y: Point): Box {
  const reach = x.map((value, c) => Math.hypot(value, y[c])) as Point;
  return { min: subtract(centre, reach), max: add(centre, reach) };
}

/** A box around the control points and whole circles. It ignores trims, so it can be far too large. */
export function looseBox(geometry: Freeform | Brep): Box {
  switch (geometry.type) {
    case 'arc':
      return boxOfCircle(geometry.centre, scale(geometry.xAxis, geometry.radius), scale(geometry.yAxis, geometry.radius));
    case 'polycurve':
      return unionOf(geometry.segments.map(({ curve }) => looseBox(curve)));
    case 'brep':
      return unionOf(geometry.faces.map(({ surface }) => looseBox(surface)));
    case 'sum': {
      const [a, b] = geometry.curves.map(looseBox);
      return { min: add(add(a.min, b.min), geometry.offset), max: add(add(a.max, b.max), geometry.offset) };
    }
    case 'revolution': {
      const [from, to] = geometry.axis;
      const direction = normalize(subtract(to, from));
      return unionOf(
        boxCorners(looseBox(geometry.profile)).map((corner) => {
          const foot = addScaled(from, direction, dot(direction, subtract(corner, from)));
          return boxOfCircle(foot, subtract(corner, foot), cross(direction, subtract(corner, foot)));
        }),
      );
    }
    default:
      return boxOfPoints(geometry.points);
  }
}
