/** Between the model's frame (its units, Z up) and glTF's (metres, Y up), and between transforms and nodes. */
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { IDENTITY, columnOf, compose, determinant } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { cross, dot, norm, scale } from '../../geometry/vector.js';
import { metresPer, type Units } from '../../model/units.js';
import type { NodeJson } from './types.js';

type Pose = Pick<NodeJson, 'translation' | 'rotation' | 'scale'>;

/** Columns less square than this need two nodes. */
const SHEAR = 4e-15;

/** Exact, as is its inverse. Subtracting from 0 keeps −0 out. */
export const toYUp = ([x, y, z]: readonly number[]): Point => [x, z, 0 - y];
export const toZUp = ([x, y, z]: readonly number[]): Point => [x, 0 - z, y];

const Y_UP: Transform = [1, 0, 0, 0, 0, 0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1];
const Z_UP: Transform = [1, 0, 0, 0, 0, 0, -1, 0, 0, 1, 0, 0, 0, 0, 0, 1];

/** A model with no units is taken to be in metres. */
export const metresOf = (units: Units): number => metresPer(units) ?? 1;

const isShift = (at: number): boolean => at < 12 && at % 4 === 3;

export const isIdentity = (m: Transform): boolean => m.every((entry, at) => entry === IDENTITY[at]);

/** The same motion as seen in glTF's frame. */
export function toGltfTransform(transform: Transform, units: Units): Transform {
  return compose(Y_UP, compose(transform, Z_UP)).map((entry, at) => (isShift(at) ? entry * metresOf(units) : entry));
}

/** The same motion as seen in the model's frame. */
export function toModelTransform(transform: Transform, units: Units): Transform {
  return compose(Z_UP, compose(transform, Y_UP)).map((entry, at) => 0 + (isShift(at) ? entry / metresOf(units) : entry));
}

/** The quaternion is used as it stands, as viewers do, so any stretch that it causes is counted. */
export function nodeTransform({
  matrix,
  translation: shift = [0, 0, 0],
  rotation = [0, 0, 0, 1],
  scale: size = [1, 1, 1],
}: NodeJson): Transform {
  if (matrix) return IDENTITY.map((entry, at) => (at < 12 ? matrix[4 * (at % 4) + (at >> 2)] : entry));
  const [x, y, z, w] = rotation;
  const turn = [
    [1 - 2 * (y * y + z * z), 2 * (x * y - z * w), 2 * (x * z + y * w)],
    [2 * (x * y + z * w), 1 - 2 * (x * x + z * z), 2 * (y * z - x * w)],
    [2 * (x * z - y * w), 2 * (y * z + x * w), 1 - 2 * (x * x + y * y)],
  ];
  return [...turn.flatMap((row, i) => [...row.map((entry, j) => entry * size[j]), shift[i]]), 0, 0, 0, 1];
}

/** Of the rotation with these columns. The table is 4 q qᵀ, and its largest row gives q most accurately. */
function quaternionOf([a, b, c]: readonly Point[]): number[] {
  const table = [
    [1 + a[0] - b[1] - c[2], a[1] + b[0], c[0] + a[2], b[2] - c[1]],
    [a[1] + b[0], 1 - a[0] + b[1] - c[2], b[2] + c[1], c[0] - a[2]],
    [c[0] + a[2], b[2] + c[1], 1 - a[0] - b[1] + c[2], a[1] - b[0]],
    [b[2] - c[1], c[0] - a[2], a[1] - b[0], 1 + a[0] + b[1] + c[2]],
  ];
  const row = table[[0, 1, 2, 3].reduce((best, i) => (table[i][i] > table[best][best] ? i : best))];
  return row.map((entry) => entry / Math.hypot(...row));
}

/** From square unit axes, which may be left-handed. */
function poseOf(shift: Point, [a, b, c]: readonly Point[], size: readonly number[]): Pose {
  const side = dot(cross(a, b), c) < 0 ? -1 : 1;
  const rotation = quaternionOf([scale(a, side), b, c]);
  const factors = [side * size[0], size[1], size[2]];
  return {
    ...(shift.some(Boolean) && { translation: shift }),
    ...(rotation.slice(0, 3).some(Boolean) && { rotation }),
    ...(factors.some((factor) => factor !== 1) && { scale: factors }),
  };
}

/** A node cannot shear, so a sheared transform U Σ Vᵀ takes two: U Σ outside, and Vᵀ inside. */
export function posesOf(transform: Transform): Pose[] {
  const columns = [0, 1, 2].map((column) => columnOf(transform, column));
  const size = columns.map(norm);
  const axes = columns.map((column, i) => scale(column, 1 / size[i]));
  if (determinant(transform) !== 0 && axes.every((axis, i) => Math.abs(dot(axis, axes[(i + 1) % 3])) <= SHEAR)) {
    return [poseOf(columnOf(transform, 3), axes, size)];
  }
  const { leftSingularVectors: u, diagonal, rightSingularVectors: v } = new SingularValueDecomposition(new Matrix(columns).transpose());
  return [
    poseOf(columnOf(transform, 3), u.transpose().to2DArray() as Point[], diagonal),
    poseOf([0, 0, 0], v.to2DArray() as Point[], [1, 1, 1]),
  ];
}
