/** A glTF mesh's primitives → the model's meshes and point clouds, in metres with Z up. */
import { Buffer } from 'node:buffer';
import { MathUtils, type Accessor, type Primitive } from '@gltf-transform/core';
import { InputError } from '../../errors.js';
import { transformPoints } from '../../geometry/transform.js';
import type { Color, Mesh, Transform } from '../../geometry/types.js';
import { validateNumbers } from '../../geometry/validate.js';
import { joinMeshes } from '../../mesh/index.js';
import type { ModelObject } from '../../model/model.js';
import { toByte } from './colors.js';
import { toZUp } from './frames.js';

export const MODE = { points: 0, lines: 1, triangles: 4, strip: 5, fan: 6 } as const;

/** A point cloud is a mesh with no triangles. */
export type Shape = Pick<ModelObject, 'color' | 'opacity'> & { mesh: Mesh };

/** Three a triangle. An index that restarts a strip or fan is given as `restart`. */
function trianglesOf(mode: number, indices: Uint32Array, restart: number): Uint32Array {
  if (mode === MODE.triangles) return indices.subarray(0, indices.length - (indices.length % 3));
  const triangles: number[] = [];
  for (let i = 0, first = 0; i < indices.length; i++) {
    if (indices[i] === restart) first = i + 1;
    if (i - first < 2) continue;
    const [a, b, c] = mode === MODE.fan ? [first, i - 1, i] : (i - first) % 2 ? [i - 2, i, i - 1] : [i - 2, i - 1, i];
    // Strips are stitched together by triangles with no area.
    if (indices[a] !== indices[b] && indices[b] !== indices[c] && indices[c] !== indices[a]) {
      triangles.push(indices[a], indices[b], indices[c]);
    }
  }
  return Uint32Array.from(triangles);
}

function positionIn(sorted: Uint32Array, value: number): number {
  let [low, high] = [0, sorted.length - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first three numbers of the chosen elements, with any quantisation undone. */
function gather<Values extends Float64Array | Float32Array | Uint8Array>(
  accessor: Accessor,
  chosen: Uint32Array,
  values: Values,
  map: (element: number[]) => number[],
): Values {
  const [array, size, type] = [accessor.getArray()!, accessor.getElementSize(), accessor.getComponentType()];
  const decode = accessor.getNormalized() ? (value: number): number => MathUtils.decodeNormalizedInt(value, type) : Number;
  const element = [0, 0, 0];
  chosen.forEach((index, i) => {
    for (let c = 0; c < 3; c++) element[c] = decode(array[index * size + c]);
    values.set(map(element), 3 * i);
  });
  return values;
}

const indicesOf = (primitive: Primitive, count: number): Uint32Array =>
  new Uint32Array(primitive.getIndices()?.getArray() ?? new Uint32Array(count).map((_, i) => i));

/** Each primitive's mode and length, and then the points that it runs through, transformed. They serve only to tell lines apart. */
export function lineBytes(primitives: readonly Primitive[], transform: Transform): Uint8Array {
  const parts = primitives.flatMap((primitive) => {
    const positions = primitive.getAttribute('POSITION')!;
    const indices = indicesOf(primitive, positions.getCount());
    const points = gather(positions, indices, new Float64Array(3 * indices.length), toZUp);
    return [Float64Array.of(primitive.getMode(), indices.length), transformPoints(transform, points)];
  });
  return Buffer.concat(parts.map(({ buffer }) => new Uint8Array(buffer)));
}

/** Only the points that it uses, since primitives often share one long accessor. */
function readPrimitive(primitive: Primitive, tint: readonly number[] | undefined): Mesh {
  const positions = primitive.getAttribute('POSITION')!;
  const [count, listed, mode] = [positions.getCount(), primitive.getIndices(), primitive.getMode()];
  if (positions.getElementSize() !== 3) throw new InputError('its positions are not of the type VEC3');
  const indices = indicesOf(primitive, count);
  const triangles =
    mode === MODE.points ? new Uint32Array() : trianglesOf(mode, indices, listed ? 256 ** listed.getComponentSize() - 1 : -1);
  const used = (mode === MODE.points ? indices : triangles).toSorted().filter((index, i, all) => !i || index !== all[i - 1]);
  if (used.at(-1)! >= count) throw new InputError(`it names point ${used.at(-1)}, and has only ${count}`);
  const [normals, colors] = ['NORMAL', 'COLOR_0']
    .map((name) => primitive.getAttribute(name))
    .map((accessor) => (accessor && accessor.getCount() >= count && accessor.getElementSize() >= 3 ? accessor : undefined));
  const length = 3 * used.length;
  const points = gather(positions, used, new Float64Array(length), toZUp);
  validateNumbers(points, 'a coordinate');
  const painted =
    tint &&
    (colors
      ? gather(colors, used, new Uint8Array(length), (color) => color.map((value, c) => toByte(value * tint[c])))
      : new Uint8Array(length).map((_, i) => toByte(tint[i % 3])));
  return {
    type: 'mesh',
    points,
    triangles: used.length === count ? triangles : triangles.map((index) => positionIn(used, index)),
    ...(normals && { normals: gather(normals, used, new Float32Array(length), toZUp) }),
    ...(painted && { colors: painted }),
  };
}

/** As one shape, so that a solid stays closed. Primitives of several colours give colours to its points. */
export function readPrimitives(primitives: readonly Primitive[]): Shape {
  const tints = primitives.map((primitive) => primitive.getMaterial()?.getBaseColorFactor() ?? [1, 1, 1, 1]);
  const isPainted = primitives.some(
    (primitive, i) => primitive.getAttribute('COLOR_0') || tints[i].some((value, c) => c < 3 && value !== tints[0][c]),
  );
  const meshes = primitives.map((primitive, i) => readPrimitive(primitive, isPainted ? tints[i] : undefined));
  const joined = meshes.length > 1 ? joinMeshes(meshes) : meshes[0];
  const colors = isPainted ? new Uint8Array(joined.points.length) : undefined;
  meshes.reduce((at, mesh) => (colors?.set(mesh.colors!, at), at + mesh.points.length), 0);
  const opacity = primitives.reduce(
    (most, primitive, i) => Math.max(most, primitive.getMaterial()?.getAlphaMode() === 'BLEND' ? tints[i][3] : 1),
    0,
  );
  return {
    mesh: { ...joined, ...(colors && { colors }) },
    ...(!isPainted && primitives[0].getMaterial() && { color: tints[0].slice(0, 3).map(toByte) as Color }),
    ...(opacity < 1 && { opacity }),
  };
}
