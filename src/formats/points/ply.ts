/** The vertices of a PLY file, in text or in binary of either byte order. */
import { InputError } from '../../errors.js';
import { refuseTooManyPoints, type MeasuredPoints } from '../../model/measured.js';
import { parseNumber } from './numbers.js';
import { PointList, badCoordinate, isCoordinate } from './point-list.js';
import { decodeTable, eachLine } from './rows.js';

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
    const getter = `get${sized}` as const;
    const scalar: Scalar = { size: Number(/\d+/.exec(sized)) / 8, read: (view, at, littleEndian) => view[getter](at, littleEndian) };
    return [
      [name, scalar],
      [sized.toLowerCase(), scalar],
    ] as const;
  }),
);

const LONGEST_HEADER = 1_000_000;
const HEADER_END = /^[ \t]*end_header[ \t]*(\r?\n|\r|$)/im;

/** The elements as far as the vertices, which come last. */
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
  return elements.slice(0, at + 1).filter(({ properties }) => properties.length);
}

const axesOf = ({ properties }: Element): number[] => properties.map(({ name }) => ['x', 'y', 'z'].indexOf(name));
const truncated = (found: number, { count }: Element): InputError =>
  new InputError(`the file is truncated: it has ${found} of its ${count} vertices`);

function readText(text: string, headerLines: number, elements: readonly Element[], isLast: boolean): MeasuredPoints {
  const vertices = elements.at(-1)!;
  const axes = axesOf(vertices);
  const list = new PointList();
  let toSkip = elements.slice(0, -1).reduce((sum, { count }) => sum + count, 0);
  eachLine(text, (content, line) => {
    if (line <= headerLines || (list.count === vertices.count && !isLast) || !content.trim() || toSkip-- > 0) return;
    if (list.count === vertices.count) throw new InputError(`line ${line} is past the ${vertices.count} vertices that the header counts`);
    const cells = content.trim().split(/\s+/);
    const point = [0, 0, 0];
    let at = 0;
    vertices.properties.forEach(({ countType }, k) => {
      const cell = cells[at] ?? '';
      if (axes[k] >= 0 && !isCoordinate((point[axes[k]] = parseNumber(cell, 'point')))) throw badCoordinate(`line ${line}`, axes[k], cell);
      at += countType ? 1 + Number(cell) : 1;
    });
    if (at !== cells.length) throw new InputError(`line ${line} has ${cells.length} values, and the header gives a vertex ${at}`);
    list.add(point, line);
  });
  if (list.count < vertices.count) throw truncated(list.count, vertices);
  return list.finish();
}

function readBinary(view: DataView, elements: readonly Element[], littleEndian: boolean): MeasuredPoints {
  const vertices = elements.at(-1)!;
  const points = new Float64Array(3 * Math.min(vertices.count, view.byteLength));
  let at = 0;
  for (const element of elements) {
    const axes = element === vertices ? axesOf(element) : [];
    for (let i = 0; i < element.count; i++) {
      element.properties.forEach(({ type, countType }, k) => {
        if (at + (countType ?? type).size > view.byteLength) throw truncated(element === vertices ? i : 0, vertices);
        if (axes[k] >= 0) {
          const value = (points[3 * i + axes[k]] = type.read(view, at, littleEndian));
          if (!isCoordinate(value)) throw badCoordinate(`vertex ${i}`, axes[k], value);
        }
        at += countType ? countType.size + Math.max(0, Math.trunc(countType.read(view, at, littleEndian)) || 0) * type.size : type.size;
      });
    }
  }
  return { points };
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
  return readText(text, header.split('\n').length, elements, /vertex/i.test(counts.at(-1)?.[0] ?? ''));
}
