/** Where an object of any kind lies, in its own coordinates. */
import { boxCorners, boxOfPoints, looseBox, unionOf } from '../../geometry/box.js';
import { isExact } from '../../geometry/domain.js';
import type { Point } from '../../geometry/types.js';
import { addScaled } from '../../geometry/vector.js';
import type { Geometry } from '../../model/model.js';
import { partsOf } from '../../model/parts.js';
import { nestedRadius } from '../../proof/containment.js';
import { samplesOf } from './samples.js';

/** Points of it: all of a mesh's, and samples of what is exact. None if tolband cannot read it. */
export function pointsOn(geometry: Geometry): Float64Array {
  if (isExact(geometry)) return Float64Array.from(partsOf(geometry).flatMap(samplesOf).flat());
  if (geometry.type === 'label') return Float64Array.from(geometry.point);
  return (
    (geometry.type === 'foreign' ? geometry.mesh?.points : geometry.type === 'instance' ? undefined : geometry.points) ?? new Float64Array()
  );
}

/** Of a box that holds it, to rounding. None if tolband cannot read it. */
export function cornersAround(geometry: Geometry): Point[] {
  const vertices = geometry.type === 'brep' ? geometry.vertices.flatMap(({ point }) => point) : [];
  const parts = partsOf(geometry).map((part) => {
    const [{ min, max }, radius] = [looseBox(part), nestedRadius(part)];
    return { min: addScaled(min, [1, 1, 1], -radius), max: addScaled(max, [1, 1, 1], radius) };
  });
  const box = unionOf([...parts, boxOfPoints(isExact(geometry) ? vertices : pointsOn(geometry))]);
  return box.min[0] <= box.max[0] ? boxCorners(box) : [];
}
