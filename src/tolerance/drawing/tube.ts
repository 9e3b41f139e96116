/** A tube about a space curve, with round ends and round bends. */
import type { Mesh, Point } from '../../geometry/types.js';
import { cross, dot, norm, normalize, scale } from '../../geometry/vector.js';
import { axesAround } from '../moments.js';
import { alongArc, angleBetween, Sketch, turnAbout } from './sketch.js';
import type { Stop } from './curve-samples.js';

/** A chord of this many to a circle is within a hundredth of the diameter. */
export const TUBE_SIDES = 16;
const STEP = (2 * Math.PI) / TUBE_SIDES;

/** `surfaceAt` gives the point of the tube at a stop where its outward normal is the one given. */
export function tubeAlong(stops: readonly Stop[], closed: boolean, surfaceAt: (stop: Stop, normal: Point) => Point): Mesh {
  const sketch = new Sketch();
  let tangent = stops[0].after;
  let [spoke] = axesAround(tangent);
  let previous: number[] | undefined;
  /** A ring that is tilted towards the tangent by `latitude`, for the ends. */
  const addRing = (stop: Stop, latitude = 0): void => {
    const ring = Array.from({ length: TUBE_SIDES }, (_, side) => {
      const pole = scale(tangent, Math.sign(latitude));
      const normal = normalize(alongArc(turnAbout(tangent, spoke, side * STEP), pole, Math.PI / 2, Math.abs(latitude)));
      return sketch.point(surfaceAt(stop, normal), normal);
    });
    ring.push(ring[0]);
    if (previous) sketch.strip(previous, ring);
    previous = ring;
  };
  /** Carries the spoke along without twisting it. */
  const turnTo = (next: Point, stop: Stop, mostAngle: number): void => {
    const angle = angleBetween(tangent, next);
    const bend = cross(tangent, next);
    const axis = norm(bend) > 1e-9 || dot(tangent, next) > 0 ? normalize(bend) : spoke;
    const steps = Math.max(1, Math.ceil(angle / mostAngle));
    for (let k = 0; k < steps; k++) {
      [tangent, spoke] = [tangent, spoke].map((vector) => normalize(turnAbout(axis, vector, angle / steps)));
      addRing(stop);
    }
  };
  const latitudes = closed ? [] : [0.25, 0.5, 0.75, 1];
  for (const latitude of latitudes.toReversed()) addRing(stops[0], -latitude);
  stops.forEach((stop, i) => {
    turnTo(i ? stop.before : stop.after, stop, Infinity);
    const leaving = closed && i === stops.length - 1 ? stops[0].after : stop.after;
    if (angleBetween(tangent, leaving) > 0.01) turnTo(leaving, stop, STEP);
  });
  for (const latitude of latitudes) addRing(stops.at(-1)!, latitude);
  return sketch.toMesh();
}
