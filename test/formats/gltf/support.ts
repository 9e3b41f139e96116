/** Builds and judges glTF files without tolband's own glTF code. */
import { Logger, NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import validator from 'gltf-validator';
import { Matrix4, Vector3 } from 'three';
import { expect } from 'vitest';
import { readModel, writeModel } from '../../../src/index.js';

export const silentIO = () => new NodeIO().setLogger(new Logger(Logger.Verbosity.SILENT)).registerExtensions(ALL_EXTENSIONS);
export const encode = (json) => new TextEncoder().encode(JSON.stringify(json));
export const read = (bytes, options?) => readModel(bytes, 'test.glb', options);
export const readJson = (json, options?) => readModel(encode(json), 'test.gltf', options);
export const toGlb = async (model, options?) => (await writeModel(model, 'test.glb', options)).bytes;
export const toJson = async (model, options?) =>
  JSON.parse(new TextDecoder().decode((await writeModel(model, 'test.gltf', options)).bytes));
export const byId = (model, id) => model.objects.find((object) => object.id === id);

export async function expectValid(file) {
  const { issues } = await validator.validateBytes(file instanceof Uint8Array ? new Uint8Array(file) : encode(file));
  expect(issues.messages.filter(({ severity }) => severity <= 1)).toEqual([]);
}

export const openDocument = (file) =>
  file instanceof Uint8Array ? silentIO().readBinary(file) : silentIO().readJSON({ json: structuredClone(file), resources: {} });

/** What a viewer draws for each node: its points in the world (metres, Y up), and its triangles as seen from outside. */
export async function shown(file) {
  const result = [];
  (await openDocument(file))
    .getRoot()
    .getDefaultScene()
    .traverse((node) => {
      if (!node.getMesh()) return;
      const world = new Matrix4().fromArray(node.getWorldMatrix());
      const [points, triangles] = [[], []];
      for (const primitive of node.getMesh().listPrimitives()) {
        const [positions, first] = [primitive.getAttribute('POSITION'), points.length];
        for (let i = 0; i < positions.getCount(); i++) {
          points.push(new Vector3(...positions.getElement(i, [])).applyMatrix4(world).toArray());
        }
        const indices = primitive.getIndices()?.getArray() ?? Array.from({ length: positions.getCount() }, (_, i) => i);
        for (let i = 0; primitive.getMode() === 4 && i < indices.length; i += 3) {
          const corners = [0, 1, 2].map((k) => points[first + indices[i + k]]);
          triangles.push(world.determinant() < 0 ? corners.reverse() : corners);
        }
      }
      result.push({ node, id: node.getExtras()['tolband.id'], points, triangles });
    });
  return result;
}

export function trianglesOf({ points, triangles }) {
  return Array.from({ length: triangles.length / 3 }, (_, i) =>
    [0, 1, 2].map((k) => [...points.subarray(3 * triangles[3 * i + k], 3 * triangles[3 * i + k] + 3)]),
  );
}

/** Sides that are not met by exactly one other that runs the other way. A closed mesh has none. */
export function openSides(triangles) {
  const [byPoint, byPosition, counts, size] = [new Map(), new Map(), new Map(), 3 * triangles.length];
  const lookUp = (map, key, make) => (map.has(key) ? map : map.set(key, make())).get(key);
  for (const corners of triangles) {
    const [a, b, c] = corners.map((point) => lookUp(byPoint, point, () => lookUp(byPosition, String(point), () => byPosition.size)));
    for (const side of [a * size + b, b * size + c, c * size + a]) counts.set(side, (counts.get(side) ?? 0) + 1);
  }
  return [...counts].filter(([side, count]) => count !== 1 || counts.get((side % size) * size + Math.floor(side / size)) !== 1).length;
}

export function volumeOf(triangles) {
  return triangles.reduce((sum, [a, b, c]) => sum + new Vector3(...a).dot(new Vector3(...b).cross(new Vector3(...c))) / 6, 0);
}

export function expectNear(actual, expected, tolerance = 1e-9) {
  const [got, wanted] = [actual, expected].map((values) => [...values].flat(3));
  expect(got.length).toBe(wanted.length);
  expect(got.reduce((most, value, i) => Math.max(most, Math.abs(value - wanted[i])), 0)).toBeLessThanOrEqual(tolerance);
}

/** A .gltf with one node and one primitive. */
export function meshFile(positions, { indices, mode, node } = {} as never) {
  const data = Buffer.concat(
    [Float32Array.from(positions.flat()), Uint16Array.from(indices ?? [])].map((values) => new Uint8Array(values.buffer)),
  );
  const [min, max] = [Math.min, Math.max].map((pick) => [0, 1, 2].map((c) => Math.fround(pick(...positions.map((point) => point[c])))));
  const size = 12 * positions.length;
  return {
    asset: { version: '2.0' },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ mesh: 0, ...node }],
    meshes: [{ primitives: [{ attributes: { POSITION: 0 }, mode, indices: indices && 1 }] }],
    accessors: [
      { bufferView: 0, componentType: 5126, type: 'VEC3', count: positions.length, min, max },
      ...(indices ? [{ bufferView: 1, componentType: 5123, type: 'SCALAR', count: indices.length }] : []),
    ],
    bufferViews: [{ buffer: 0, byteLength: size }, ...(indices ? [{ buffer: 0, byteOffset: size, byteLength: 2 * indices.length }] : [])],
    buffers: [{ byteLength: data.length, uri: `data:application/octet-stream;base64,${data.toString('base64')}` }],
  };
}

/** With its right angle at the origin, and the volume 1/6. */
export const tetrahedron = (node?) =>
  meshFile(
    [
      [0, 0, 0],
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 1],
    ],
    { indices: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3], node },
  );

/** The file with everything in its scene put under one new node. */
export function wrapped(json, node) {
  return { ...json, nodes: [...json.nodes, { ...node, children: json.scenes[0].nodes }], scenes: [{ nodes: [json.nodes.length] }] };
}
