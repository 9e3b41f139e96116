/** How openNURBS stores any object: its class, its data, and the user data attached to it. */
import type { UserText } from '../../model/model.js';
import { ANONYMOUS, ChunkReader, damage, type Chunk } from './chunk-reader.js';
import { ChunkWriter, type Write } from './chunk-writer.js';
import { IDENTITY } from '../../geometry/transform.js';

export const OBJECT = 0x27ffa;
export const OBJECT_END = 0x80027fff;
const CLASS_ID = 0x2fffb;
const CLASS_DATA = 0x2fffc;
const USER_DATA = 0x27ffd;
const USER_DATA_HEADER = 0x2fff9;

/** Geometry is named as in RhinoCommon. */
export const CLASS_IDS = {
  NurbsCurve: '4ed7d4dd-e947-11d3-bfe5-0010830122f0',
  LineCurve: '4ed7d4db-e947-11d3-bfe5-0010830122f0',
  PolylineCurve: '4ed7d4e6-e947-11d3-bfe5-0010830122f0',
  PolyCurve: '4ed7d4e0-e947-11d3-bfe5-0010830122f0',
  ArcCurve: 'cf33be2a-09b4-11d4-bffb-0010830122f0',
  NurbsSurface: '4ed7d4de-e947-11d3-bfe5-0010830122f0',
  PlaneSurface: '4ed7d4df-e947-11d3-bfe5-0010830122f0',
  RevSurface: 'a16220d3-163b-11d4-8000-0010830122f0',
  SumSurface: 'c4cd5359-446d-4690-9ff5-29059732472b',
  Brep: '60b5dbc5-e660-11d3-bfe4-0010830122f0',
  Extrusion: '36f53175-72b8-4d47-bf1f-b4e6fc24f4b9',
  SubD: 'f09ba4d9-455b-42c3-ba3b-e6ccacef853b',
  Mesh: '4ed7d4e4-e947-11d3-bfe5-0010830122f0',
  Point: 'c3101a1d-f157-11d3-bfe7-0010830122f0',
  PointCloud: '2488f347-f8fa-11d3-bfec-0010830122f0',
  TextDot: '74198302-cdf4-4f95-9609-6d684f22ab37',
  InstanceReferenceGeometry: 'f9cfb638-b9d4-4340-87e3-c56e7865d96a',
  Layer: '95809813-e985-11d3-bfe5-0010830122f0',
  Material: '60b5dbbc-e660-11d3-bfe4-0010830122f0',
  InstanceDefinition: '26f8bff6-2618-417f-a158-153d64a94989',
  DocumentText: '06f3218e-f5ec-4f6c-b74c-14583f0ed7bc',
} as const;

type ClassName = keyof typeof CLASS_IDS;

/** By the first word of the id. Rhino's own subclasses have other ids, and the same layout. */
const CLASS_NAMES = new Map(
  Object.entries({
    ...Object.fromEntries(Object.entries(CLASS_IDS).map(([name, id]) => [id.slice(0, 8), name])),
    '5eaf1119': 'NurbsCurve',
    '76a709d5': 'NurbsCurve',
    ef638317: 'PolyCurve',
    '4760c817': 'NurbsSurface',
    fa4fd4b5: 'NurbsSurface',
    '0a8401b6': 'RevSurface',
    '665f6331': 'SumSurface',
    f06fc243: 'Brep',
    '0705fdef': 'Brep',
    '2d4cfedb': 'Brep',
  }),
) as Map<string, ClassName>;

const USER_TEXT_ID = 'ce28de29-f4c5-4faa-a50a-c3a6849b6329';
const OPENNURBS_4_ID = '17b3ecda-17ba-4e45-9e67-a2b8d9be520d';

/** The versions of an archive, which say how some objects in it are laid out. */
export interface Dialect {
  /** 50, 60, 70 or 80 for Rhino 5 to 8. */
  readonly archive3dm: number;
  /** Of the library that wrote it. */
  readonly opennurbs: number;
}

export interface UserData {
  readonly id: string;
  readonly whole: Uint8Array;
  readonly body: Uint8Array;
}

export interface StoredObject {
  /** Absent for a class that tolband does not read. */
  readonly className?: ClassName;
  readonly whole: Uint8Array;
  readonly data: Chunk;
  readonly userData: readonly UserData[];
}

export function userDataIn(chunks: readonly Chunk[]): UserData[] {
  return chunks
    .filter(({ code }) => code === USER_DATA)
    .map(({ whole, body }) => {
      const reader = new ChunkReader(body);
      const id = reader.byte() >> 4 === 2 ? reader.chunk(USER_DATA_HEADER, (header) => header.uuid()) : '';
      return { id, whole, body: id ? reader.next(ANONYMOUS).body : body };
    });
}

export function readStored(reader: ChunkReader): StoredObject {
  const { whole, body } = reader.next(OBJECT);
  const [id, data, ...rest] = new ChunkReader(body).chunks();
  if (id?.code !== CLASS_ID || (data && data.code !== CLASS_DATA)) throw damage('an object lacks its class or its data');
  const classId = ChunkReader.open(id, (inner) => inner.uuid());
  // A null object is a class id of zeros and nothing else.
  return { className: data && CLASS_NAMES.get(classId.slice(0, 8)), whole, data: data ?? id, userData: userDataIn(rest) };
}

export const parseStored = (bytes: Uint8Array): StoredObject => readStored(new ChunkReader(bytes));

/** `userData` holds whole chunks. */
export function writeStored(className: ClassName, data: Write, userData: readonly Uint8Array[] = []): Uint8Array {
  return ChunkWriter.write((writer) =>
    writer.chunk(OBJECT, () => {
      writer.chunk(CLASS_ID, () => writer.uuid(CLASS_IDS[className])).chunk(CLASS_DATA, data);
      for (const item of userData) writer.nested(item);
      writer.short(OBJECT_END);
    }),
  );
}

/** The same object with other user data. */
export function withUserData({ whole, data }: StoredObject, userData: readonly Uint8Array[]): Uint8Array {
  return ChunkWriter.write((writer) =>
    writer.chunk(OBJECT, () => {
      writer.nested(new ChunkReader(whole.subarray(12)).next().whole).nested(data.whole);
      for (const item of userData) writer.nested(item);
      writer.short(OBJECT_END);
    }),
  );
}

export function writeUserData(id: string, application: string, { archive3dm, opennurbs }: Dialect, content: Write): Uint8Array {
  return ChunkWriter.write((writer) =>
    writer.chunk(USER_DATA, () => {
      writer
        .byte(0x22)
        .chunk(USER_DATA_HEADER, () =>
          writer.uuid(id).uuid(id).int(1).doubles(IDENTITY).uuid(application).byte(0).int(archive3dm, opennurbs),
        );
      writer.chunk(ANONYMOUS, content);
    }),
  );
}

export const isUserText = ({ id }: UserData): boolean => id === USER_TEXT_ID;

export function readUserText(userData: readonly UserData[]): Record<string, string> {
  const item = userData.find(isUserText);
  const entries =
    item && new ChunkReader(item.body).versioned((list) => list.list(28, () => list.versioned((pair) => [pair.text(), pair.text()])));
  return Object.fromEntries(entries ?? []);
}

/** The whole chunks of `userData`, with `text` as the user text among them. */
export function replaceUserText(userData: readonly UserData[], text: UserText, dialect: Dialect): Uint8Array[] {
  const entries = Object.entries(text);
  const others = userData.filter((item) => !isUserText(item)).map(({ whole }) => whole);
  if (!entries.length) return others;
  return [
    ...others,
    writeUserData(USER_TEXT_ID, OPENNURBS_4_ID, dialect, (writer) =>
      writer.versioned(() => writer.list(entries, ([key, value]) => writer.versioned(() => writer.text(key).text(value)))),
    ),
  ];
}
