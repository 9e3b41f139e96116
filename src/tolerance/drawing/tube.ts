/** A tube about a space curve, with round ends and round bends. */
import type { Mesh, Point } from '../../geometry/types.js';
import { angleBetween, cross, dot, norm, normalize, scale } from '../../geometry/vector.js';
import { axesAround } from '../moments.js';
import { alongArc, Sketch, turnAbout } from './sketch.js';
import type { CurveSample } from './curve-samples.js';

/** A chord of this many to a circle is within a hundredth of the diameter. */
export const TUBE_SIDES = 16;
const STEP = (2 * Math.PI) / TUBE_SIDES;

/** `surfaceAt` gives the point of the tube at a sample where its outward normal is the one given. */
export function tubeAlong(
  samples: readonly CurveSample[],
  closed: boolean,
  surfaceAt: (sample: CurveSample, normal: Point) => Point,
): Mesh {
  const sketch = new Sketch();
  let tangent = samples[0].after;
  let [spoke] = axesAround(tangent);
  let previous: number[] | undefined;
  /** A ring that is tilted towards the tangent by `latitude`, for the ends. */
  const addRing = (sample: CurveSample, latitude = 0): void => {
    const ring = Array.from({ length: TUBE_SIDES }, (_, side) => {
      const pole = scale(tangent, Math.sign(latitude));
      const normal = normalize(alongArc(turnAbout(tangent, spoke, side * STEP), pole, Math.PI / 2, Math.abs(latitude)));
      return sketch.point(surfaceAt(sample, normal), normal);
    });
    ring.push(ring[0]);
    if (previous) sketch.strip(previous, ring);
    previous = ring;
  };
  /** Carries the spoke along without twisting it. */
  const turnTo = (next: Point, sample: CurveSample, mostAngle: number): void => {
    const angle = angleBetween(tangent, next);
    const bend = cross(tangent, next);
    const axis = norm(bend) > 1e-9 || dot(tangent, next) > 0 ? normalize(bend) : spoke;
    const steps = Math.max(1, Math.ceil(angle / mostAngle));
    for (let k = 0; k < steps; k++) {
      [tangent, spoke] = [tangent, spoke].map((vector) => normalize(turnAbout(axis, vector, angle / steps)));
      addRing(sample);
    }
  };
  const latitudes = closed ? [] : [0.25, 0.5, 0.75, 1];
  for (const latitude of latitudes.toReversed()) addRing(samples[0], -latitude);
  samples.forEach((sample, i) => {
    turnTo(i ? sample.before : sample.after, sample, Infinity);
    const leaving = closed && i === samples.length - 1 ? samples[0].after : sample.after;
    if (angleBetween(tangent, leaving) > 0.01) turnTo(leaving, sample, STEP);
  });
  for (const latitude of latitudes) addRing(samples.at(-1)!, latitude);
  return sketch.toMesh();
}
