/** The vertices, normals and faces of a PLY file, in text or in binary of either byte order. */
import { InputError } from '../../errors.js';
import { refuseTooManyPoints, type MeasuredPoints } from '../../model/measured.js';
import { parseNumber } from './numbers.js';
import { PointList, badCoordinate, isCoordinate } from './point-list.js';
import { decodeTable, eachLine } from './rows.js';
import { TriangleList } from './triangle-list.js';

interface Scalar {
  size: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

interface Property {
  name: string;
  type: Scalar;
  /** Of a list: the type of the count before its items. */
  countType?: Scalar;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** Each by its name, since looking a method up for every number takes longer than all else. */
const READERS = {
  Int8: (view, at) => view.getInt8(at),
  Uint8: (view, at) => view.getUint8(at),
  Int16: (view, at, little) => view.getInt16(at, little),
  Uint16: (view, at, little) => view.getUint16(at, little),
  Int32: (view, at, little) => view.getInt32(at, little),
  Uint32: (view, at, little) => view.getUint32(at, little),
  Float32: (view, at, little) => view.getFloat32(at, little),
  Float64: (view, at, little) => view.getFloat64(at, little),
} satisfies Record<string, Scalar['read']>;

const SCALARS = new Map(
  (
    [
      ['char', 'Int8'],
      ['uchar', 'Uint8'],
      ['short', 'Int16'],
      ['ushort', 'Uint16'],
      ['int', 'Int32'],
      ['uint', 'Uint32'],
      ['float', 'Float32'],
      ['double', 'Float64'],
    ] as const
  ).flatMap(([name, sized]) => {
    const scalar: Scalar = { size: Number(/\d+/.exec(sized)) / 8, read: READERS[sized] };
    return [
      [name, scalar],
      [sized.toLowerCase(), scalar],
    ] as const;
  }),
);

const LONGEST_HEADER = 1_000_000;
const HEADER_END = /^[ \t]*end_header[ \t]*(\r?\n|\r|$)/im;

/** The elements that have entries, as far as the vertices and the faces. */
function readElements(header: string): Element[] {
  const elements: Element[] = [];
  header.split(/\r\n?|\n/).forEach((content, i) => {
    const [keyword, ...words] = content.trim().toLowerCase().split(/\s+/);
    const scalar = (name: string): Scalar => {
      if (!SCALARS.has(name)) throw new InputError(`line ${i + 1}: "${name}" is not a PLY type`);
      return SCALARS.get(name)!;
    };
    if (keyword === 'element') {
      if (!/^\d+$/.test(words[1])) throw new InputError(`line ${i + 1}: the element has no count`);
      elements.push({ name: words[0], count: Number(words[1]), properties: [] });
    } else if (keyword === 'property') {
      elements
        .at(-1)
        ?.properties.push(
          words[0] === 'list'
            ? { name: words[3], type: scalar(words[2]), countType: scalar(words[1]) }
            : { name: words[1], type: scalar(words[0]) },
        );
    }
  });
  const at = elements.findIndex(({ name }) => name === 'vertex');
  const missing = ['x', 'y', 'z'].find((axis) => !elements[at]?.properties.some(({ name, countType }) => name === axis && !countType));
  if (missing) throw new InputError(at < 0 ? 'its header has no vertex element' : `its vertices have no property ${missing}`);
  refuseTooManyPoints(elements[at].count);
  if (!elements[at].count) throw new InputError('it has no points');
  const faces = elements.findIndex(({ name, count }) => name === 'face' && count);
  if (faces >= 0 && faces < at) throw new InputError('its faces come before its vertices: save it in the usual order');
  return elements.slice(0, Math.max(at, faces) + 1).filter(({ properties, count }) => properties.length && count);
}

const SLOTS = ['x', 'y', 'z', 'nx', 'ny', 'nz'];

/** For each property, its place among the six numbers of a point and its normal, or −1. */
const slotsOf = ({ properties }: Element): number[] =>
  properties.map(({ name, countType }) => (countType ? -1 : SLOTS.indexOf(name.replace('normal_', 'n'))));
const hasNormals = (vertices: Element): boolean => [3, 4, 5].every((slot) => slotsOf(vertices).includes(slot));
const isCorners = (element: Element, { name, countType }: Property): boolean =>
  element.name === 'face' && !!countType && /^vertex_ind(ex|ices)$/.test(name);
const truncated = (found: number, { count, name }: Element): InputError =>
  new InputError(`the file is truncated: it has ${found} of its ${count} ${name === 'vertex' ? 'vertices' : `${name}s`}`);

/** The faces of a file, which follow its vertices. */
class Faces extends TriangleList {
  take(corners: readonly number[], points: Float64Array, noun: string, place: number): void {
    if (corners.length < 3) return;
    for (let at = 0; at < corners.length; at++) {
      const corner = corners[at];
      if (corner >>> 0 === corner && 3 * corner < points.length) continue;
      throw new InputError(`${noun} ${place} names vertex ${corner}, and ${points.length / 3} come before it`);
    }
    this.add(corners, points);
  }
}

function readText(text: string, headerLines: number, elements: readonly Element[], isWhole: boolean): MeasuredPoints {
  const vertices = elements.find(({ name }) => name === 'vertex')!;
  const slots = slotsOf(vertices);
  const [list, faces] = [new PointList(hasNormals(vertices)), new Faces()];
  const [point, normal] = [0, 1].map(() => [0, 0, 0]);
  let [current, done] = [0, 0];
  let finished: MeasuredPoints | undefined;
  eachLine(text, (content, line) => {
    if (line <= headerLines || !content.trim()) return;
    const element = elements[current];
    if (!element && !isWhole) return;
    if (!element) {
      const { count, name } = elements.at(-1)!;
      throw new InputError(`line ${line} is past the ${count} ${name === 'vertex' ? 'vertices' : 'faces'} that the header counts`);
    }
    const cells = content.trim().split(/\s+/);
    let at = 0;
    element.properties.forEach((property, k) => {
      const cell = cells[at] ?? '';
      const slot = element === vertices ? slots[k] : -1;
      if (slot > 2) normal[slot - 3] = parseNumber(cell, 'point');
      else if (slot >= 0 && !isCoordinate((point[slot] = parseNumber(cell, 'point')))) throw badCoordinate(`line ${line}`, slot, cell);
      const next = at + (property.countType ? 1 + Number(cell) : 1);
      if (isCorners(element, property)) {
        faces.take(cells.slice(at + 1, next).map(Number), (finished ??= list.finish()).points, 'line', line);
      }
      at = next;
    });
    if (at !== cells.length) throw new InputError(`line ${line} has ${cells.length} values, and the header gives a ${element.name} ${at}`);
    if (element === vertices) list.add(point, line, normal);
    if (++done === element.count) [current, done] = [current + 1, 0];
  });
  if (current < elements.length) throw truncated(done, elements[current]);
  return { ...(finished ?? list.finish()), triangles: faces.finish() };
}

function readBinary(view: DataView, elements: readonly Element[], littleEndian: boolean): MeasuredPoints {
  const { byteLength } = view;
  const vertices = elements.find(({ name }) => name === 'vertex')!;
  const points = new Float64Array(3 * Math.min(vertices.count, byteLength));
  const normals = hasNormals(vertices) ? new Float32Array(points.length) : undefined;
  const faces = new Faces(Math.min(elements.at(-1)!.count, byteLength >> 2) || 1);
  const corners = [0, 0, 0];
  let at = 0;
  for (const element of elements) {
    const slots = element === vertices ? slotsOf(element) : [];
    const cornersAt = element.properties.findIndex((property) => isCorners(element, property));
    // A large scan's faces are nearly always triangles, as a byte and three 32-bit numbers.
    const [{ type: cornerType, countType: lengthType }] = element.properties;
    const isUsual = element.properties.length === 1 && !cornersAt && lengthType!.size === 1 && cornerType.read === READERS.Int32;
    for (let i = 0; i < element.count; i++) {
      if (isUsual && corners.length === 3 && at + 13 <= byteLength && view.getUint8(at) === 3) {
        for (let c = 0; c < 3; c++) corners[c] = view.getInt32(at + 1 + 4 * c, littleEndian);
        faces.take(corners, points, 'face', i);
        at += 13;
        continue;
      }
      for (let k = 0; k < element.properties.length; k++) {
        const { type, countType } = element.properties[k];
        const start = at + (countType?.size ?? 0);
        const count = countType && start <= byteLength ? Math.max(0, Math.trunc(countType.read(view, at, littleEndian)) || 0) : 1;
        at = start + count * type.size;
        if (at > byteLength) throw truncated(i, element);
        if (k === cornersAt) {
          if (corners.length !== count) corners.length = count;
          for (let c = 0; c < count; c++) corners[c] = type.read(view, start + c * type.size, littleEndian);
          faces.take(corners, points, 'face', i);
        } else if (slots[k] > 2 && normals) normals[3 * i + slots[k] - 3] = type.read(view, start, littleEndian);
        else if (slots[k] >= 0 && slots[k] <= 2) {
          const value = (points[3 * i + slots[k]] = type.read(view, start, littleEndian));
          if (!isCoordinate(value)) throw badCoordinate(`vertex ${i}`, slots[k], value);
        }
      }
    }
  }
  return { points, ...(normals && { normals }), triangles: faces.finish() };
}

export function readPly(bytes: Uint8Array): MeasuredPoints {
  const head = new TextDecoder('latin1').decode(bytes.subarray(0, LONGEST_HEADER));
  const order = /^format\s+binary_(little|big)_endian/im.exec(head)?.[1].toLowerCase();
  const text = order ? head : decodeTable(bytes);
  if (!/^\s*ply\s/i.test(text)) throw new InputError('it is not a PLY file: it does not begin with "ply"');
  const end = HEADER_END.exec(text);
  if (!end) throw new InputError('its header has no end_header: the file is truncated');
  const header = text.slice(0, end.index);
  const elements = readElements(header);
  const start = end.index + end[0].length;
  if (order) return readBinary(new DataView(bytes.buffer, bytes.byteOffset + start, bytes.length - start), elements, order === 'little');
  if (!/^\s*format\s+ascii/im.test(header)) throw new InputError('its format is not ascii, binary_little_endian or binary_big_endian');
  const counts = [...header.matchAll(/^\s*element\s+\S+\s+[1-9]/gim)];
  return readText(text, header.split('\n').length, elements, /\s(vertex|face)\s/i.test(counts.at(-1)?.[0] ?? ''));
}
