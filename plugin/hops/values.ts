/** One item of a Grasshopper tree ↔ its value. Hops sends JSON inside a string, and Compute clients often the bare value. */
import { InputError } from '../../src/errors.js';
import { decodeGeometry, encodeGeometry, type GeometryArchive } from '../../src/formats/rhino/index.js';
import { isRecord } from '../../src/formats/text.js';
import type { Point } from '../../src/geometry/types.js';
import type { Geometry } from '../../src/model/model.js';

export interface Shape {
  geometry: Geometry;
  /** What it was read from. A change is written into that, so the rest of it is kept. */
  archive?: GeometryArchive;
  /** Of a bare value such as a point or a circle, which goes back as it came. */
  item?: Item;
}

export interface Values {
  Number: number;
  Integer: number;
  Boolean: boolean;
  Text: string;
  Point: Point;
  Curve: Shape;
  Geometry: Shape;
}

export type Kind = keyof Values;
export type Value = Values[Kind];

export interface Item {
  type: string;
  data: string;
}

/** .NET matches field names in any letter case, and its clients rely on that. */
export function field(record: unknown, name: string): unknown {
  if (!isRecord(record)) return undefined;
  const key = Object.hasOwn(record, name) ? name : Object.keys(record).find((other) => other.toLowerCase() === name.toLowerCase());
  return key === undefined ? undefined : record[key];
}

function unwrap(data: unknown): unknown {
  if (typeof data !== 'string') return data;
  try {
    return JSON.parse(data);
  } catch {
    return data;
  }
}

function refuse(data: unknown, wanted: string): never {
  const shown = typeof data === 'object' && data !== null ? 'what was sent' : JSON.stringify(String(data).slice(0, 40));
  throw new InputError(`${shown} is not ${wanted}`);
}

export function readNumber(data: unknown): number {
  const value = typeof data === 'string' && /^\s*[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?\s*$/i.test(data) ? Number(data) : data;
  return typeof value === 'number' && Number.isFinite(value) ? value : refuse(data, 'a number');
}

export function readBoolean(data: unknown): boolean {
  const word = typeof data === 'object' ? '' : String(data).trim().toLowerCase();
  return word === 'true' || word === '1' ? true : word === 'false' || word === '0' ? false : refuse(data, 'true or false');
}

/** Grasshopper holds some geometry as plain values, with no archive. Points and lines meet every target. */
function bareShape(type: unknown, value: unknown): Shape | undefined {
  const kind = typeof type === 'string' ? /^Rhino\.Geometry\.(Point3d|Line|Arc|Circle|Rectangle3d|Box|Plane)$/.exec(type)?.[1] : undefined;
  if (!kind) return undefined;
  const defect =
    kind === 'Point3d' || kind === 'Line' ? undefined : `it came as a bare ${kind}: pass it through a Curve or Brep parameter first`;
  return { geometry: { type: 'foreign', kind, defect }, item: { type: type as string, data: JSON.stringify(value) } };
}

export async function readValue(kind: Kind, item: unknown): Promise<Value> {
  const value = unwrap(field(item, 'data'));
  switch (kind) {
    case 'Number':
      return readNumber(value);
    case 'Integer':
      return Number.isInteger(readNumber(value)) ? readNumber(value) : refuse(value, 'a whole number');
    case 'Boolean':
      return readBoolean(value);
    case 'Text':
      return typeof value === 'object' || value === undefined ? refuse(value, 'text') : String(value);
    case 'Point': {
      const point = Array.isArray(value) ? value : ['X', 'Y', 'Z'].map((axis) => field(value, axis));
      return point.length === 3 && point[0] !== undefined ? (point.map(readNumber) as Point) : refuse(value, 'a point');
    }
    default: {
      if (typeof field(value, 'data') !== 'string') {
        return (isRecord(value) && bareShape(field(item, 'type'), value)) || refuse(value, 'an encoded Rhino curve, surface, Brep or mesh');
      }
      const archive = value as GeometryArchive;
      return { geometry: await decodeGeometry(archive), archive };
    }
  }
}

const TYPES = { Number: 'System.Double', Integer: 'System.Int32', Boolean: 'System.Boolean', Text: 'System.String' };

export async function writeValue(kind: Kind, value: Value): Promise<Item> {
  if (kind === 'Point') {
    const [X, Y, Z] = value as Point;
    return { type: 'Rhino.Geometry.Point3d', data: JSON.stringify({ X, Y, Z }) };
  }
  if (kind !== 'Curve' && kind !== 'Geometry') return { type: TYPES[kind], data: JSON.stringify(value) };
  const shape = value as Shape;
  if (shape.item) return shape.item;
  const { type, archive } = await encodeGeometry(shape.geometry, shape.archive);
  return { type, data: JSON.stringify(archive) };
}
