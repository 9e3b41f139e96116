/** A Brep as openNURBS stores it: tables that refer to each other by index. Curves, surfaces and meshes stay as bytes. */
import type { Point, Range } from '../../geometry/types.js';
import { ANONYMOUS, ChunkReader, damage } from './chunk-reader.js';
import { NIL_ID, NO_BOX, type ChunkWriter } from './chunk-writer.js';
import { NO_COLOR } from './color.js';
import { OBJECT, type Dialect, type StoredObject } from './stored-object.js';

export const TRIM_TYPE = { boundary: 1, mated: 2, seam: 3, singular: 4 } as const;
export const LOOP_TYPE = { outer: 1, inner: 2, curveOnSurface: 4, pointOnSurface: 5 } as const;

/** A whole object chunk, or none. */
export type Slot = Uint8Array | undefined;

/** The part `range` of a curve in a table, perhaps run backwards, with `domain` as its parameter. */
export interface Proxy {
  readonly curve: number;
  readonly range: Range;
  readonly backwards: boolean;
  readonly domain: Range;
}

interface VertexRow {
  readonly point: Point;
  readonly edges: readonly number[];
  readonly tolerance: number;
}

interface EdgeRow extends Proxy {
  readonly vertices: readonly [number, number];
  readonly trims: readonly number[];
  readonly tolerance: number;
}

export interface TrimRow extends Proxy {
  /** −1 for none. */
  readonly edge: number;
  readonly vertices: readonly [number, number];
  readonly reversed: boolean;
  readonly type: number;
  readonly iso: number;
  readonly loop: number;
  /** In u and v, and two from Rhino 1. */
  readonly tolerances: readonly number[];
}

export interface LoopRow {
  readonly trims: readonly number[];
  readonly type: number;
  readonly face: number;
}

export interface FaceRow {
  readonly loops: readonly number[];
  readonly surface: number;
  readonly reversed: boolean;
  readonly materialChannel: number;
  readonly id?: string;
  readonly color?: number;
  readonly renderMesh?: Slot;
  readonly analysisMesh?: Slot;
}

export interface BrepTables {
  readonly trimCurves: readonly Slot[];
  readonly edgeCurves: readonly Slot[];
  readonly surfaces: readonly Slot[];
  readonly vertices: readonly VertexRow[];
  readonly edges: readonly EdgeRow[];
  readonly trims: readonly TrimRow[];
  readonly loops: readonly LoopRow[];
  readonly faces: readonly FaceRow[];
  readonly box?: ArrayLike<number>;
  /** 1 or 2 for a solid whose normals are known to point out or in, and 0 if that is not known. */
  readonly solid: number;
  /** The whole chunk of a non-manifold Brep's regions. */
  readonly regions?: Uint8Array;
}

function readTable<T>(
  reader: ChunkReader,
  size: number,
  readRow: (row: ChunkReader) => T,
  finish?: (rest: ChunkReader, minor: number, rows: T[]) => T[],
): T[] {
  return reader.chunk(ANONYMOUS, (body) => {
    const minor = body.version(1);
    const rows = body.list(size, () => readRow(body));
    const finished = finish ? finish(body, minor, rows) : rows;
    // Only a later version may have more, and its checksum is then left to openNURBS.
    if (body.left && minor <= (finish ? 2 : 0)) throw damage('a table of a Brep is longer than its rows');
    return finished;
  });
}

const readSlot = (row: ChunkReader): Slot => (row.int() ? row.next(OBJECT).whole : undefined);
const readPair = (row: ChunkReader): [number, number] => [row.int(), row.int()];

/** Each row begins with its own index. */
function indexed<T>(read: (row: ChunkReader) => T): (row: ChunkReader) => T {
  return (row) => (row.skip(4), read(row));
}

function readEdge(row: ChunkReader): EdgeRow {
  const [curve, backwards, range] = [row.int(), row.int() !== 0, row.range()];
  return { curve, backwards, range, vertices: readPair(row), trims: row.ints(), tolerance: row.double(), domain: row.range() };
}

function readTrim(row: ChunkReader): TrimRow {
  const [curve, range, edge, vertices, reversed] = [row.int(), row.range(), row.int(), readPair(row), row.int() !== 0];
  const [type, iso, loop, uTolerance, vTolerance, domain] = [row.int(), row.int(), row.int(), row.double(), row.double(), row.range()];
  const backwards = row.byte() === 1;
  row.skip(31);
  const tolerances = [uTolerance, vTolerance, row.double(), row.double()];
  return { curve, range, backwards, domain, edge, vertices, reversed, type, iso, loop, tolerances };
}

function readFaces(reader: ChunkReader): FaceRow[] {
  const readFace = (row: ChunkReader): FaceRow => ({
    loops: row.ints(),
    surface: row.int(),
    reversed: row.int() !== 0,
    materialChannel: row.int(),
  });
  return readTable(reader, 20, indexed(readFace), (rest, minor, rows) => {
    const named = minor >= 1 ? rows.map((face) => ({ ...face, id: rest.uuid() })) : rows;
    return minor >= 2 && rest.byte() ? named.map((face) => ({ ...face, color: rest.int() })) : named;
  });
}

export function readBrepTables({ data }: StoredObject): BrepTables {
  return ChunkReader.open(data, (reader) => {
    const minor = reader.version(3);
    const [trimCurves, edgeCurves, surfaces] = [0, 1, 2].map(() => readTable(reader, 4, readSlot));
    const vertices = readTable(
      reader,
      40,
      indexed((row) => ({ point: row.point(), edges: row.ints(), tolerance: row.double() })),
    );
    const edges = readTable(reader, 64, indexed(readEdge));
    const trims = readTable(reader, 132, indexed(readTrim));
    const loops = readTable(
      reader,
      16,
      indexed((row) => ({ trims: row.ints(), type: row.int(), face: row.int() })),
    );
    const bare = readFaces(reader);
    const box = reader.doubles(6);
    const [render, analysis] = [0, 1].map((): Slot[] =>
      minor >= 1 ? reader.chunk(ANONYMOUS, (body) => bare.map(() => (body.byte() ? body.next(OBJECT).whole : undefined))) : [],
    );
    const faces = bare.map((face, i) => ({ ...face, renderMesh: render[i], analysisMesh: analysis[i] }));
    const solid = minor >= 2 ? reader.int() : 0;
    const regions = minor >= 3 ? reader.next().whole : undefined;
    return { trimCurves, edgeCurves, surfaces, vertices, edges, trims, loops, faces, box, solid, regions };
  });
}

/** Colours came with Rhino 7. An earlier Rhino steps over them, so they are written in any version. */
function writeFaces(writer: ChunkWriter, faces: readonly FaceRow[], { archive3dm }: Dialect): void {
  const colored = faces.some(({ color = NO_COLOR }) => color !== NO_COLOR);
  const minor = colored || archive3dm >= 70 ? 2 : 1;
  writer.chunk(ANONYMOUS, () => {
    writer
      .byte(0x10 + minor)
      .list(faces, (face, i) => writer.int(i).ints(face.loops).int(face.surface, Number(face.reversed), face.materialChannel));
    for (const { id } of faces) writer.uuid(id ?? NIL_ID);
    if (minor === 2) writer.byte(Number(colored));
    if (colored) for (const { color } of faces) writer.int(color ?? NO_COLOR);
  });
}

export function writeBrepTables(writer: ChunkWriter, tables: BrepTables, dialect: Dialect): void {
  const modern = dialect.archive3dm >= 60;
  const table = <T>(rows: readonly T[], write: (row: T, index: number) => void): unknown =>
    writer.chunk(ANONYMOUS, () => writer.byte(0x10).list(rows, write));
  writer.byte(modern ? 0x33 : 0x32);
  for (const slots of [tables.trimCurves, tables.edgeCurves, tables.surfaces]) {
    table(slots, (slot) => (slot ? writer.int(1).nested(slot) : writer.int(0)));
  }
  table(tables.vertices, (row, i) => writer.int(i).doubles(row.point).ints(row.edges).doubles([row.tolerance]));
  table(tables.edges, (row, i) =>
    writer
      .int(i, row.curve, Number(row.backwards))
      .doubles(row.range)
      .int(...row.vertices)
      .ints(row.trims)
      .doubles([row.tolerance], row.domain),
  );
  table(tables.trims, (row, i) => {
    writer
      .int(i, row.curve)
      .doubles(row.range)
      .int(row.edge, ...row.vertices, Number(row.reversed), row.type, row.iso, row.loop);
    writer.doubles(row.tolerances.slice(0, 2), row.domain).byte(Number(row.backwards)).zeros(31).doubles(row.tolerances.slice(2));
  });
  table(tables.loops, (row, i) => writer.int(i).ints(row.trims).int(row.type, row.face));
  writeFaces(writer, tables.faces, dialect);
  writer.doubles(tables.box ?? NO_BOX);
  for (const kind of ['renderMesh', 'analysisMesh'] as const) {
    writer.chunk(ANONYMOUS, () => tables.faces.forEach(({ [kind]: mesh }) => (mesh ? writer.byte(1).nested(mesh) : writer.byte(0))));
  }
  writer.int(tables.solid);
  if (!modern) return;
  if (tables.regions) writer.nested(tables.regions);
  else writer.versioned(() => writer.byte(0), 1);
}
