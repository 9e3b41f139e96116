/** Meshes. Their points are single precision, with a copy in double precision that version 5 keeps as user data. */
import { deflateSync, inflateSync } from 'node:zlib';
import { InputError } from '../../errors.js';
import { IDENTITY } from '../../geometry/transform.js';
import type { Mesh } from '../../geometry/types.js';
import { validateMesh } from '../../geometry/validate.js';
import { ANONYMOUS, ChunkReader, crc32, damage } from './chunk-reader.js';
import { NIL_ID, type ChunkWriter } from './chunk-writer.js';
import { packColors, unpackColors } from './color.js';
import { writeStored, writeUserData, type Dialect, type StoredObject } from './stored-object.js';

const DOUBLE_POINTS_ID = '17f24e75-21be-4a7b-9f3d-7f85225247e3';
const OPENNURBS_5_ID = 'c8cda597-d957-4625-a4b3-a0b510fc30d4';
/** openNURBS's ON_UNSET_VALUE. */
export const UNSET = -1.23432101234321e308;
const MOST_POINTS = 50_000_000;

const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array => new Uint8Array(buffer, byteOffset, byteLength);

/** Steps over a compressed buffer. The result unpacks it, into memory of its own, if it has the expected size. */
function readBuffer(reader: ChunkReader): (expected: number) => Uint8Array | undefined {
  const size = reader.int() >>> 0;
  if (!size) return () => undefined;
  const [checksum, deflated] = [reader.int() >>> 0, reader.byte()];
  const stored = deflated ? reader.next(ANONYMOUS).body : reader.take(size);
  return (expected) => {
    if (size !== expected) throw damage('a mesh does not hold as many points as it declares');
    let bytes: Uint8Array;
    try {
      bytes = new Uint8Array(deflated ? inflateSync(stored, { maxOutputLength: size }) : stored);
    } catch {
      throw damage('a mesh cannot be unpacked');
    }
    if (bytes.length !== size || crc32(bytes) !== checksum) throw damage('the checksum of a mesh is wrong');
    return bytes;
  };
}

function writeBuffer(writer: ChunkWriter, bytes: Uint8Array = new Uint8Array()): void {
  writer.int(bytes.length);
  if (bytes.length) {
    writer
      .int(crc32(bytes))
      .byte(1)
      .chunk(ANONYMOUS, () => writer.bytes(deflateSync(bytes, { level: 1 })));
  }
}

/** A face has four corners, and a triangle repeats its last. */
function readTriangles(reader: ChunkReader, faceCount: number): Uint32Array {
  const size = reader.int();
  const Indices = size === 1 ? Uint8Array : size === 2 ? Uint16Array : size === 4 ? Uint32Array : undefined;
  if (!Indices) throw damage(`a mesh has indices of ${size} bytes`);
  const corners = new Indices(new Uint8Array(reader.take(4 * size * faceCount)).buffer);
  const triangles = new Uint32Array(6 * faceCount);
  let at = 0;
  for (let i = 0; i < corners.length; i += 4) {
    for (let half = 1; half <= (corners[i + 2] === corners[i + 3] ? 1 : 2); half++) {
      triangles[at++] = corners[i];
      triangles[at++] = corners[i + half];
      triangles[at++] = corners[i + half + 1];
    }
  }
  return triangles.slice(0, at);
}

function readDoublePoints(reader: ChunkReader, minor: number, count: number): Float64Array | undefined {
  reader.skip(4 + 16);
  if (count) readBuffer(reader);
  reader.next();
  reader.skip(3);
  if (reader.byte()) reader.next();
  const readPoints = (body: ChunkReader): Uint8Array | undefined =>
    body.int() === count && count ? readBuffer(body)(24 * count) : undefined;
  const bytes = reader.byte() ? reader.versioned(readPoints) : undefined;
  if (minor >= 8) reader.skip(48);
  return bytes && new Float64Array(bytes.buffer);
}

function readAttachedDoublePoints({ userData }: StoredObject): Float64Array | undefined {
  const item = userData.find(({ id }) => id === DOUBLE_POINTS_ID);
  return item && new ChunkReader(item.body).versioned((body) => (body.skip(16), body.doubles(3 * body.count(24))));
}

/** An old plug-in can move the single-precision points and leave the others behind. Then the former are what is shown. */
function agree(doubles: Float64Array, singles: Float32Array): boolean {
  return doubles.length === singles.length && doubles.every((value, i) => Math.abs(value - singles[i]) <= 1e-6 * Math.abs(value) + 1e-30);
}

export function readMesh(stored: StoredObject): Mesh {
  return ChunkReader.open(stored.data, (reader) => {
    const minor = reader.version(3);
    const [count, faceCount] = [reader.int(), reader.count(4)];
    if (count < 0 || count > MOST_POINTS) throw new InputError(`it has ${count >>> 0} points, and the limit is ${MOST_POINTS}`);
    reader.skip(10 * 8 + 16 * 4 + 4);
    for (let i = 0; i < 5; i++) if (reader.byte()) reader.next();
    const triangles = readTriangles(reader, faceCount);
    const [points, normals, , , colors] = Array.from({ length: 5 }, () => (count ? readBuffer(reader) : () => undefined));
    const floats = (bytes?: Uint8Array): Float32Array | undefined => bytes && new Float32Array(bytes.buffer);
    const singles = floats(points(12 * count)) ?? new Float32Array();
    const doubles = minor >= 7 ? readDoublePoints(reader, minor, count) : readAttachedDoublePoints(stored);
    const [directions, packed] = [floats(normals(12 * count)), colors(4 * count)];
    const mesh: Mesh = {
      type: 'mesh',
      points: doubles && agree(doubles, singles) ? doubles : Float64Array.from(singles),
      triangles,
      ...(directions?.every(Number.isFinite) && { normals: directions }),
      ...(packed && { colors: unpackColors(packed) }),
    };
    validateMesh(mesh);
    return mesh;
  });
}

/** openNURBS calls a whole mesh invalid for one face with two corners in the same place. Such a face covers nothing. */
function properFaces({ points, triangles }: Mesh): Uint32Array {
  const apart = (a: number, b: number): boolean =>
    points[3 * a] !== points[3 * b] || points[3 * a + 1] !== points[3 * b + 1] || points[3 * a + 2] !== points[3 * b + 2];
  const corners = new Uint32Array((triangles.length / 3) * 4);
  let at = 0;
  for (let i = 0; i < triangles.length; i += 3) {
    const [a, b, c] = [triangles[i], triangles[i + 1], triangles[i + 2]];
    if (apart(a, b) && apart(b, c) && apart(c, a)) corners.set([a, b, c, c], (at += 4) - 4);
  }
  return corners.subarray(0, at);
}

export function writeMesh(mesh: Mesh, dialect: Dialect): Uint8Array {
  const count = mesh.points.length / 3;
  const singles = Float32Array.from(mesh.points);
  const doubles = mesh.points.some((value, i) => value !== singles[i]) ? bytesOf(mesh.points) : undefined;
  const modern = dialect.archive3dm >= 60;
  const attached =
    doubles &&
    !modern &&
    writeUserData(DOUBLE_POINTS_ID, OPENNURBS_5_ID, dialect, (writer) =>
      writer.versioned(() => writer.int(count, count, crc32(bytesOf(singles)), crc32(doubles), count).bytes(doubles)),
    );
  return writeStored(
    'Mesh',
    (writer) => {
      const corners = properFaces(mesh);
      const emptyBoxes = Float32Array.of(1, 1, 1, -1, -1, -1, 1, 1, 1, -1, -1, -1, 1, 1, -1, -1);
      writer
        .byte(modern ? 0x37 : 0x35)
        .int(count, corners.length / 4)
        .doubles(Array(8).fill(UNSET), [0, 0])
        .bytes(bytesOf(emptyBoxes))
        .int(-1)
        .zeros(5);
      const narrow = count < 65536 ? Uint16Array.from(corners) : corners;
      writer.int(narrow.BYTES_PER_ELEMENT).bytes(bytesOf(narrow));
      const buffers = [
        bytesOf(singles),
        mesh.normals && bytesOf(mesh.normals),
        undefined,
        undefined,
        mesh.colors && packColors(mesh.colors),
      ];
      if (count) for (const bytes of buffers) writeBuffer(writer, bytes);
      writer.int(0).uuid(NIL_ID);
      if (count) writeBuffer(writer);
      writer.versioned(() => writer.uuid(NIL_ID).int(0).doubles(IDENTITY).int(0), 1).zeros(3);
      if (modern) writer.byte(0, doubles ? 1 : 0);
      if (modern && doubles) writer.versioned(() => writeBuffer(writer.int(count), doubles));
    },
    attached ? [attached] : [],
  );
}
