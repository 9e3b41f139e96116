import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { refuseTooManyPoints } from '../../model/measured.js';

export const isCoordinate = (value: number): boolean => Math.abs(value) <= LIMITS.magnitude;

export function badCoordinate(place: string, axis: number, found: string | number): InputError {
  return new InputError(
    `${place}: ${'xyz'[axis]} is ${found === '' ? 'missing' : `"${String(found).slice(0, 40)}", which is not a coordinate`}`,
  );
}

/** Points from a text file, with their lines, in arrays that grow. */
export class PointList {
  count = 0;
  private points = new Float64Array(3 * 1024);
  private lines = new Uint32Array(1024);

  add(point: readonly number[], line: number): void {
    refuseTooManyPoints(this.count + 1);
    if (this.count === this.lines.length) {
      const { points, lines } = this;
      (this.points = new Float64Array(2 * points.length)).set(points);
      (this.lines = new Uint32Array(2 * lines.length)).set(lines);
    }
    for (let axis = 0; axis < 3; axis++) this.points[3 * this.count + axis] = point[axis];
    this.lines[this.count++] = line;
  }

  finish(): { points: Float64Array; lines: Uint32Array } {
    return { points: this.points.slice(0, 3 * this.count), lines: this.lines.slice(0, this.count) };
  }
}
