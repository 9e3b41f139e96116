/** The faces of a Wavefront OBJ file, as a mesh for each of its objects. A file with no faces is a cloud of its vertices. */
import { InputError } from '../../errors.js';
import type { Mesh } from '../../geometry/types.js';
import { refuseTooManyPoints } from '../../model/measured.js';
import { DISPLAY_MESHES_NOTE, drawingNamed } from '../../model/drawings.js';
import type { Model, ModelObject } from '../../model/model.js';
import { DRAWING_KEY } from '../../model/records.js';
import { parseNumber } from './numbers.js';
import { badCoordinate, isCoordinate } from './point-list.js';
import { decodeTable, eachLine } from './rows.js';
import { TriangleList } from './triangle-list.js';

/** What says nothing of the shape of the faces. */
const PASSED_OVER = /^(v[tnp]|[slp]|mg|mtllib|maplib|usemap|bevel|[cd]_interp|lod|(shadow|trace)_obj)$/;
const FREEFORM = /^(cstype|deg|bmat|step|curv2?|surf|parm|trim|hole|scrv|sp|end|con|[cs]tech)$/;

interface Group {
  name: string;
  drawing?: string;
  faces: TriangleList;
}

/** With only the points that it uses. */
function meshOf(corners: Uint32Array, vertices: readonly number[], ranks: Int32Array): Mesh {
  const used: number[] = [];
  const triangles = corners.map((corner) => (used[ranks[corner]] === corner ? ranks[corner] : (ranks[corner] = used.push(corner) - 1)));
  return { type: 'mesh', triangles, points: new Float64Array(3 * used.length).map((_, at) => vertices[3 * used[(at / 3) | 0] + (at % 3)]) };
}

function cornerOf(cell: string, count: number, line: number): number {
  const number = /^[+-]?\d+(\/|$)/.test(cell) ? parseInt(cell) : NaN;
  const corner = number < 0 ? count + number : number - 1;
  if (corner >= 0 && corner < count) return corner;
  throw new InputError(`line ${line}: the face names vertex "${cell.slice(0, 40)}", and ${count} come before it`);
}

export function readObj(bytes: Uint8Array): Model {
  const vertices: number[] = [];
  const groups = new Map<string, Group>();
  const named = { o: '', g: '', usemtl: '' };
  let [carried, isForDisplay] = ['', false];
  let group: Group | undefined;
  eachLine(decodeTable(bytes), (content, line) => {
    // A material's name may hold a #, and a folder in a comment may end in a backslash.
    const text = carried + (/^\s*usemtl/i.test(content) ? content : content.replace(/#.*/, '')).trim();
    carried = text.endsWith('\\') ? `${text.slice(0, -1)} ` : '';
    if (carried || !text) return;
    const [first, ...cells] = text.trimEnd().split(/\s+/);
    const keyword = first.toLowerCase();
    if (keyword === 'v') {
      for (let axis = 0; axis < 3; axis++) {
        const value = parseNumber(cells[axis]?.replace(',', '.') ?? '', 'point');
        if (!isCoordinate(value)) throw badCoordinate(`line ${line}`, axis, cells[axis] ?? '');
        vertices.push(value);
      }
      refuseTooManyPoints(vertices.length / 3);
    } else if (keyword === 'f') {
      if (cells.length < 3) throw new InputError(`line ${line}: the face has fewer than three vertices`);
      if (!group) {
        // Some tools make a group of each face of a solid, so groups part only what tolband drew.
        const drawing = drawingNamed(named.usemtl ? '' : named.o || named.g, named.usemtl);
        const key = `${drawing} ${named.o}`;
        group = groups.get(key) ?? groups.set(key, { name: named.o, drawing, faces: new TriangleList() }).get(key)!;
      }
      const corners = cells.map((cell) => cornerOf(cell, vertices.length / 3, line));
      group.faces.add(corners, vertices);
    } else if (keyword === 'o' || keyword === 'g' || keyword === 'usemtl') {
      named[keyword] = cells.join(' ');
      isForDisplay ||= /^tolband[ _]#/.test(named.usemtl);
      group = undefined;
    } else if (FREEFORM.test(keyword)) {
      throw new InputError(`line ${line}: it holds freeform curves or surfaces, which are not read from OBJ: save meshes, or STEP`);
    } else if (!PASSED_OVER.test(keyword)) throw new InputError(`line ${line}: "${first.slice(0, 40)}" is not a word of OBJ`);
  });
  if (!vertices.length) throw new InputError('it has no vertices');
  if (!groups.size) {
    return { units: 'none', objects: [{ id: 'points', geometry: { type: 'points', points: Float64Array.from(vertices) } }] };
  }
  const ranks = new Int32Array(vertices.length / 3);
  const objects = [...groups.values()].map(({ name, drawing, faces }, i): ModelObject => ({
    id: `mesh-${i}`,
    ...(name && { name }),
    geometry: meshOf(faces.finish(), vertices, ranks),
    ...(drawing && { userText: { [DRAWING_KEY]: drawing } }),
  }));
  return { units: 'none', objects, ...(isForDisplay && { notes: [DISPLAY_MESHES_NOTE] }) };
}
