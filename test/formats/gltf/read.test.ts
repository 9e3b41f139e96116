import { describe, expect, it, vi } from 'vitest';
import { transformPoint } from '../../../src/geometry/transform.js';
import { InputError, reduce, writeModel } from '../../../src/index.js';
import { readBands } from '../../../src/model/bands.js';
import { placements } from '../../../src/model/placement.js';
import { annotate } from '../../../src/operations/annotate/index.js';
import { seededRandom } from '../../support/random.js';
import { fileOf, pillow } from './kittycad-files.js';
import { corner, modelOf, quintic } from './models.js';
import {
  byId,
  encode,
  expectNear,
  expectValid,
  meshFile,
  read,
  readJson,
  tetrahedron,
  toGlb,
  toJson,
  trianglesOf,
  volumeOf,
  wrapped,
} from './support.js';

const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [0, 1, 0],
  [1, 1, 0],
];
const PIXEL = Buffer.from('iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8DwHwAFBQIAX8jx0gAAAABJRU5ErkJggg==', 'base64');
const geometryOf = async (json) => (await readJson(json)).objects[0].geometry;
const bytesOf = ({ buffers: [{ uri }] }) => Buffer.from(uri.split(',')[1], 'base64');
const withUri = (uri) => ({ ...tetrahedron(), buffers: [{ ...tetrahedron().buffers[0], uri }] });

describe('reading meshes', () => {
  it('applies nested transforms, and turns Y up into Z up', async () => {
    const json = wrapped(tetrahedron({ name: 'Tip', translation: [1, 0, 0], extras: { lot: 7 } }), {
      matrix: [0, 2, 0, 0, -2, 0, 0, 0, 0, 0, 2, 0, 0, 0, 5, 1],
    });
    const {
      units,
      objects: [object],
    } = await readJson(json);
    expect([units, object.id, object.name, object.userText]).toEqual(['m', 'mesh-0', 'Tip', { lot: '7' }]);
    expectNear(object.geometry.points, [
      [0, -5, 2],
      [0, -5, 4],
      [-2, -5, 2],
      [0, -7, 2],
    ]);
  });

  it('keeps the outside outside under a mirror', async () => {
    expect(volumeOf(trianglesOf(await geometryOf(tetrahedron({ scale: [-1, 2, 3] }))))).toBeCloseTo(1, 12);
  });

  it('reads strips, fans, points and lines', async () => {
    expect([...(await geometryOf(meshFile(SQUARE, { mode: 5 }))).triangles]).toEqual([0, 1, 2, 1, 3, 2]);
    expect([...(await geometryOf(meshFile(SQUARE, { mode: 5, indices: [0, 1, 2, 2, 1, 1, 3, 2] }))).triangles]).toEqual([0, 1, 2, 1, 2, 3]);
    expect([...(await geometryOf(meshFile(SQUARE, { mode: 6, indices: [0, 1, 3, 2] }))).triangles]).toEqual([0, 1, 3, 0, 3, 2]);
    expect(await geometryOf(meshFile(SQUARE, { mode: 0, indices: [3, 1] }))).toEqual({
      type: 'points',
      points: Float64Array.of(1, 0, 0, 1, 0, 1),
    });
    expect(await geometryOf(meshFile(SQUARE, { mode: 1 }))).toEqual({ type: 'foreign', kind: 'glTF lines' });
  });

  it('makes a block of a mesh that appears twice', async () => {
    const json = tetrahedron({ scale: [2, 2, 2] });
    json.scenes[0].nodes.push(json.nodes.push({ mesh: 0, translation: [0, 9, 0] }) - 1);
    const tips = placements(await readJson(json)).map(({ object, transform }) =>
      transformPoint(transform, [...object.geometry.points.subarray(3, 6)]),
    );
    expectNear(tips, [
      [2, 0, 0],
      [1, 0, 9],
    ]);
  });

  it('joins primitives, with their colours', async () => {
    const json = {
      ...tetrahedron(),
      materials: [
        [1, 0, 0, 1],
        [0, 0.21586, 0, 1],
      ].map((baseColorFactor) => ({ pbrMetallicRoughness: { baseColorFactor } })),
    };
    json.meshes[0].primitives[0].material = 0;
    expect((await readJson(json)).objects[0].color).toEqual([255, 0, 0]);
    json.meshes[0].primitives.push({ ...json.meshes[0].primitives[0], material: 1 });
    const { triangles, colors } = await geometryOf(json);
    expect([triangles.length, [...colors.subarray(9, 15)]]).toEqual([24, [255, 0, 0, 0, 128, 0]]);
  });

  it('says that it leaves out what the default scene does not show', async () => {
    const { objects, notes } = await readJson({ ...tetrahedron(), scene: 1, scenes: [{ nodes: [0] }, {}] });
    expect([objects, notes]).toEqual([[], ['The default scene does not show 1 of the meshes, so they are not read.']]);
  });

  it('tells reduce that there is nothing to do', async () => {
    expect((await reduce(await readJson(tetrahedron()))).report.notes.join()).toMatch(/nothing to reduce/);
  });
});

describe('writing a foreign file back', () => {
  const unknown = () => {
    const json = tetrahedron({ name: 'Tip', extensions: { ACME_tag: { node: 0 } }, extras: { nested: [1] } });
    return { ...json, extensionsUsed: ['ACME_tag'], extensions: { ACME_tag: { bufferView: 1 } }, extras: 'as it was' };
  };

  it('changes nothing in a plain conversion', async () => {
    expect(await toJson(await read(await toGlb(await readJson(unknown()))))).toEqual({
      ...unknown(),
      bufferViews: unknown().bufferViews.map((view) => ({ byteOffset: 0, ...view })),
    });
  });

  it('adds bands without moving any index, and replaces them on a second run', async () => {
    const band = async (json, profile) => toJson((await annotate(await readJson(json), { profile })).model);
    const [source, once] = [unknown(), await band(unknown(), '10mm')];
    const twice = await band(once, '20mm');
    await expectValid(twice);
    expect(twice).toMatchObject({ extensions: source.extensions, extras: source.extras, extensionsUsed: ['ACME_tag', 'TOLBAND_geometry'] });
    expect([twice.nodes[0], twice.meshes[0], twice.accessors[1]]).toMatchObject([
      source.nodes[0],
      JSON.parse(JSON.stringify(source.meshes[0])),
      source.accessors[1],
    ]);
    expect(['nodes', 'meshes', 'accessors'].map((key) => twice[key].length)).toEqual(
      ['nodes', 'meshes', 'accessors'].map((key) => once[key].length),
    );
    expect(readBands(byId(await readJson(twice), 'mesh-0')).map(({ callout }) => callout.width)).toEqual([0.02]);
  });

  it('names the extensions that another format cannot hold', async () => {
    expect((await writeModel(await readJson(unknown()), 'x.json')).notes.join()).toMatch(/Dropped.*extras, the extension ACME_tag/);
  });

  it('keeps a chunk that it does not know', async () => {
    const chunk = Buffer.from('\x04\0\0\0ACMEdata', 'latin1');
    const bytes = Buffer.concat([await toGlb(await readJson(tetrahedron())), chunk]);
    bytes.writeUInt32LE(bytes.length, 8);
    expect(Buffer.compare(await toGlb(await read(bytes)), bytes)).toBe(0);
    expect((await writeModel(await read(bytes), 'x.gltf')).notes.join()).toMatch(/chunks of an unknown type were dropped/);
  });
});

describe('buffers and images', () => {
  it('are read from beside the file by their decoded names, and embedded', async () => {
    const files = { 'data/a b%.bin': bytesOf(tetrahedron()), 'é.png': PIXEL };
    const json = { ...withUri('data/a%20b%.bin'), images: [{ uri: '%C3%A9.png' }] };
    const result = await toJson(await readJson(json, { readBeside: async (path) => files[path] }));
    await expectValid(result);
    const { byteOffset, byteLength } = result.bufferViews[result.images[0].bufferView];
    expect([result.images[0].mimeType, bytesOf(result).subarray(byteOffset, byteOffset + byteLength)]).toEqual(['image/png', PIXEL]);
  });

  it.each([
    ['https://buffers.invalid/a.bin', /is a URL/],
    ['//buffers.invalid/a.bin', /is a URL/],
    ['file:///a.bin', /is a URL/],
    ['../a.bin', /outside/],
    ['a/%2E%2E/%2e%2e/a.bin', /outside/],
    ['..\\a.bin', /outside/],
    ['/a.bin', /outside/],
    ['C:\\a.bin', /outside/],
  ])('are never read from %s', async (uri, message) => {
    const readBeside = vi.fn();
    await expect(readJson(withUri(uri), { readBeside })).rejects.toThrow(message);
    const model = await readJson({ ...tetrahedron(), images: [{ uri }] }, { readBeside });
    expect([readBeside.mock.calls, model.notes, (await toJson(model)).images]).toEqual([[], [expect.stringMatching(message)], [{ uri }]]);
  });

  it('are refused when there is no folder to read from', async () => {
    await expect(readJson(withUri('a.bin'))).rejects.toThrow(/buffers\[0\]: "a.bin" is a separate file/);
  });
});

describe('bad files', () => {
  const spoilt = (change) => {
    const json = tetrahedron();
    change(json);
    return encode(json);
  };

  it.each([
    [encode({ format: 'tolband' }), /not a glTF file/],
    [new TextEncoder().encode('solid stl'), /neither "glTF" nor JSON/],
    [spoilt((json) => (json.asset.version = '1.0')), /version is "1.0"/],
    [spoilt((json) => (json.extensionsRequired = ['ACME_gizmo'])), /requires the extension ACME_gizmo/],
    [spoilt((json) => (json.nodes[0].mesh = 3)), /nodes\[0\]\.mesh is 3, and "meshes" holds 1/],
    [spoilt((json) => (json.nodes[0].children = [0])), /ring of nodes/],
    [spoilt((json) => json.nodes.push({ children: [0, 0] })), /two parents/],
    [spoilt((json) => (json.nodes[0].scale = [1, 1])), /nodes\[0\]\.scale must NOT have fewer than 3/],
    [spoilt((json) => (json.accessors[0].count = 5)), /accessors\[0\] reaches past/],
    [spoilt((json) => (json.accessors[0].count = 3)), /meshes\[0\]: it names point 3, and has only 3/],
    [spoilt((json) => (json.accessors[0] = { componentType: 5126, type: 'VEC3', count: 2e9 })), /unpacks to more than 2 GB/],
    [spoilt((json) => (json.buffers[0].byteLength = 900)), /buffers\[0\]: it is truncated/],
    [
      spoilt((json) => (json.meshes[0].primitives[0].extensions = { KHR_draco_mesh_compression: { bufferView: 0, attributes: {} } })),
      /damaged/,
    ],
    [
      spoilt((json) => (json.nodes = Array.from({ length: 300 }, (_, i) => ({ children: i < 299 ? [i + 1] : [] })))),
      /nested more than 256/,
    ],
    [spoilt((json) => (json.extensions = { TOLBAND_geometry: { version: 2 } })), /TOLBAND_geometry: it is version 2.*upgrade/],
    [encode(meshFile([[0, 0, NaN]], { mode: 0 })), /a coordinate is NaN/],
  ])('are refused for a named cause (%#)', async (bytes, message) => {
    await expect(read(bytes)).rejects.toThrow(message);
  });

  it('are refused wherever a .glb is cut short', async () => {
    const bytes = await toGlb(await readJson(tetrahedron()));
    for (let length = 4; length < bytes.length; length += 7) await expect(read(bytes.subarray(0, length))).rejects.toThrow(/truncated/);
  });

  it('name the object whose exact geometry is wrong', async () => {
    const json = await toJson(modelOf([quintic('a', { name: 'Rail' })]));
    json.extensions.TOLBAND_geometry.model.objects[0].points.pop();
    await expect(readJson(json)).rejects.toThrow(/TOLBAND_geometry: object "Rail" \(a\): it has 12 knots/);
  });

  it('never end in anything but a result or an input error', async () => {
    const random = seededRandom(5);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const files = [await toJson(modelOf([quintic('a'), corner('b')])), tetrahedron({ scale: [1, 2, 3] }), fileOf(pillow())];
    for (let round = 0; round < Number(process.env.TOLBAND_ROUNDS ?? 300); round++) {
      const json = JSON.parse(JSON.stringify(files[round % 3]));
      let [owner, key] = [json, pick([...Object.keys(json), 'extensions', 'nodes'])];
      while (typeof owner[key] === 'object' && owner[key] && random() < 0.9) [owner, key] = [owner[key], pick(Object.keys(owner[key]))];
      owner[key] = pick([undefined, null, -1, 0, 1, 7, 0.5, 1e300, 'text', [], {}, [[]], true]);
      const fault = await readJson(json)
        .then(toGlb)
        .then(
          () => undefined,
          (error) => (error instanceof InputError ? undefined : error.stack),
        );
      expect(fault, `${key} = ${JSON.stringify(owner[key])}`).toBeUndefined();
    }
  });
});
