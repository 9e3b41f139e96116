/** The triangles of an STL file, in text or binary. */
import { InputError } from '../../errors.js';
import { weldedMesh } from '../../geometry/weld.js';
import type { MeasuredPoints } from '../../model/measured.js';
import { parseNumber } from './numbers.js';
import { PointList, badCoordinate, isCoordinate } from './point-list.js';
import { decodeTable, eachLine } from './rows.js';

const HEADER_BYTES = 84;
const TRIANGLE_BYTES = 50;

function readBinary(view: DataView, triangles: number): Float64Array {
  const corners = new Float64Array(9 * triangles);
  for (let at = 0; at < corners.length; at++) {
    const triangle = Math.floor(at / 9);
    corners[at] = view.getFloat32(HEADER_BYTES + TRIANGLE_BYTES * triangle + 12 + 4 * (at % 9), true);
    if (!isCoordinate(corners[at])) throw badCoordinate(`triangle ${triangle}`, at % 3, corners[at]);
  }
  return corners;
}

function readText(text: string): Float64Array {
  const list = new PointList();
  let ended = false;
  eachLine(text, (content, line) => {
    const [first, ...cells] = content.trim().split(/\s+/);
    const keyword = first.toLowerCase();
    if (!keyword) return;
    if (!/^(vertex|outer|(end)?(solid|facet|loop)|end|color)$/.test(keyword)) {
      throw new InputError(`line ${line}: "${first.slice(0, 40)}" is not a word of STL`);
    }
    ended = keyword === 'endsolid' || (keyword === 'end' && cells[0]?.toLowerCase() === 'solid');
    if (keyword.startsWith('end') && list.count % 3) throw new InputError(`line ${line}: the facet does not have three vertices`);
    if (keyword !== 'vertex') return;
    if (cells.length > 3) throw new InputError(`line ${line}: the vertex has ${cells.length} coordinates`);
    // Some exporters write the decimal comma of their locale, and none marks thousands.
    const point = [0, 1, 2].map((axis) => parseNumber(cells[axis]?.replace(',', '.') ?? '', 'point'));
    const bad = point.findIndex((value) => !isCoordinate(value));
    if (bad >= 0) throw badCoordinate(`line ${line}`, bad, cells[bad] ?? '');
    list.add(point, line);
  });
  if (!ended) throw new InputError('the file is truncated: it does not end with endsolid');
  return list.finish().points;
}

export function readStl(bytes: Uint8Array): MeasuredPoints {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const triangles = bytes.length < HEADER_BYTES ? Infinity : view.getUint32(HEADER_BYTES - 4, true);
  const spare = bytes.length - HEADER_BYTES - TRIANGLE_BYTES * triangles;
  // A binary file may begin with "solid" too, so its length decides first. Text there would count millions of triangles.
  const words = new TextDecoder('latin1').decode(bytes.subarray(0, 4096)).replaceAll('\0', '');
  const isText = spare !== 0 && /^\W*solid[^]*(facet|endsolid)/i.test(words);
  if (!isText && spare < 0) throw new InputError('it is truncated, or not an STL file: it is shorter than its count of triangles needs');
  if (!isText && spare >= TRIANGLE_BYTES) {
    throw new InputError(`it is damaged, or not an STL file: it goes on after the ${triangles} triangles that it counts`);
  }
  const points = isText ? readText(decodeTable(bytes)) : readBinary(view, triangles);
  return weldedMesh({ points, triangles: new Uint32Array(points.length / 3).map((_, i) => i) });
}
