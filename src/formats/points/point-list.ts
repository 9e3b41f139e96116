import { InputError } from '../../errors.js';
import { LIMITS } from '../../limits.js';
import { refuseTooManyPoints } from '../../model/measured.js';

export const isCoordinate = (value: number): boolean => Math.abs(value) <= LIMITS.magnitude;

export function badCoordinate(place: string, axis: number, found: string | number): InputError {
  return new InputError(
    `${place}: ${'xyz'[axis]} is ${found === '' ? 'missing' : `"${String(found).slice(0, 40)}", which is not a coordinate`}`,
  );
}

/** Points from a text file, with their lines and any directions, in arrays that grow. */
export class PointList {
  count = 0;
  private points = new Float64Array(3 * 1024);
  private lines = new Uint32Array(1024);
  private normals: Float32Array | undefined;

  constructor(hasNormals = false) {
    this.normals = hasNormals ? new Float32Array(this.points.length) : undefined;
  }

  add(point: readonly number[], line: number, normal?: readonly number[]): void {
    refuseTooManyPoints(this.count + 1);
    if (this.count === this.lines.length) {
      const { points, lines, normals } = this;
      (this.points = new Float64Array(2 * points.length)).set(points);
      (this.lines = new Uint32Array(2 * lines.length)).set(lines);
      if (normals) (this.normals = new Float32Array(2 * normals.length)).set(normals);
    }
    for (let axis = 0; axis < 3; axis++) {
      this.points[3 * this.count + axis] = point[axis];
      if (this.normals) this.normals[3 * this.count + axis] = normal![axis];
    }
    this.lines[this.count++] = line;
  }

  finish(): { points: Float64Array; lines: Uint32Array; normals?: Float32Array } {
    const { points, lines, normals, count } = this;
    return {
      points: points.subarray(0, 3 * count),
      lines: lines.subarray(0, count),
      ...(normals && { normals: normals.subarray(0, 3 * count) }),
    };
  }
}
