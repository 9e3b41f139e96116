/** The object coordinate system, in which arcs, 2D polylines, hatches and inserts are given. */
import { fromColumns } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { AXES, cross, norm, normalize } from '../../geometry/vector.js';
import type { Fields } from './syntax/entity.js';

/** The DXF Reference's Arbitrary Axis Algorithm. */
export function ocsOf(direction: Point): Transform {
  const z = norm(direction) ? normalize(direction) : AXES[2];
  const x = normalize(cross(AXES[Math.abs(z[0]) < 1 / 64 && Math.abs(z[1]) < 1 / 64 ? 1 : 2], z));
  return fromColumns(x, cross(z, x), z, [0, 0, 0]);
}

export const readOcs = (fields: Fields): Transform => ocsOf([fields.number(210), fields.number(220), fields.number(230, 1)]);
