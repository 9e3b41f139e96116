/** New objects as entities, with the layers that they need. */
import { within } from '../../../errors.js';
import { isCurve } from '../../../geometry/domain.js';
import { transformCurve } from '../../../geometry/transform-shape.js';
import { transformPoints } from '../../../geometry/transform.js';
import type { Transform } from '../../../geometry/types.js';
import { pointAt } from '../../../geometry/vector.js';
import { groupBy } from '../../../groups.js';
import { memoized } from '../../../memoized.js';
import { describeObject, type Layer, type Model, type ModelObject } from '../../../model/model.js';
import { plural } from '../../../model/wording.js';
import type { ObjectRecord } from '../../exchange/record.js';
import { colorGroups } from '../colors.js';
import type { DxfOrigin } from '../read/index.js';
import type { Group } from '../syntax/file.js';
import { encodeName, legalName } from '../syntax/names.js';
import { curveShape, pointGroups, type Shape } from './curves.js';
import type { Editor } from './editor.js';

export interface Addition {
  object: ModelObject;
  /** Of a copy that an instance placed. */
  applied?: Transform;
}

export const isWritable = ({ geometry }: ModelObject): boolean =>
  isCurve(geometry) || (geometry.type === 'points' && geometry.points.length > 0);

/** `nounOf` says what an object counts as, if not as its type. */
export function leftOutNotes(objects: readonly ModelObject[], nounOf: (object: ModelObject) => string | undefined): string[] {
  const kinds = groupBy(objects, (own) => [
    nounOf(own) ?? `${own.geometry.type === 'foreign' ? own.geometry.kind : own.geometry.type} object`,
  ]);
  const counts = [...kinds].map(([noun, { length }]) => plural(length, noun));
  return counts.length ? [`Left out, as only curves and points are written to DXF: ${counts.join(', ')}.`] : [];
}

function shapesOf({ object: { geometry }, applied }: Addition, isOld: boolean): Shape[] {
  if (isCurve(geometry)) return [curveShape(applied ? transformCurve(applied, geometry) : geometry, isOld)];
  const own = geometry.type === 'points' ? geometry.points : new Float64Array();
  const points = applied ? transformPoints(applied, own) : own;
  return Array.from({ length: points.length / 3 }, (_, i) => ({
    type: 'POINT',
    groups: [[100, 'AcDbPoint'], ...pointGroups(10, pointAt(points, i))],
  }));
}

/** Gives the name to write for a layer's path, and adds the layer if the file lacks it. */
function layerWriter(model: Model, { read, sections }: DxfOrigin, editor: Editor): (path: string) => string {
  const [table, layers] = [sections.tables.get('LAYER'), new Map(model.layers?.map((layer) => [layer.path, layer]))];
  const [existing, taken] = [new Set(read.layers!.map(({ path }) => path)), new Set(read.layers!.map(({ path }) => path.toUpperCase()))];
  const style = table?.entries[0]?.fields().text(390);
  return memoized((path) => {
    if (existing.has(path)) return encodeName(path, sections);
    let name = legalName(path, sections);
    // Two layers stay two, though DXF ignores case.
    while (taken.has(name.toUpperCase())) name = `${name.slice(0, 24)}_${taken.size}`;
    taken.add(name.toUpperCase());
    const { color = [0, 0, 0], hidden }: Partial<Layer> = layers.get(path) ?? {};
    if (table) {
      const owner = table.head.fields().text(5);
      editor.put(table.end, table.end, [
        ...editor.opening('LAYER', editor.version > 1009 ? editor.newHandle() : undefined, owner),
        [100, 'AcDbSymbolTableRecord'],
        [100, 'AcDbLayerTableRecord'],
        [2, encodeName(name, sections)],
        [70, 0],
        ...colorGroups(color, editor.version >= 1018, hidden ? -1 : 1),
        [6, 'Continuous'],
        ...(style ? [[390, style] as const] : []),
      ]);
    }
    return encodeName(name, sections);
  });
}

/** Each goes at the end of its block, which the file must have. Returns their records. */
export function addObjects(additions: readonly Addition[], model: Model, origin: DxfOrigin, editor: Editor): ObjectRecord[] {
  const layerName = layerWriter(model, origin, editor);
  const modelSpace = origin.sections.tables
    .get('BLOCK_RECORD')
    ?.entries.find((entry) => /^\*MODEL_SPACE$/i.test(entry.fields().text(2) ?? ''));
  return additions.map((addition, i) => {
    const { object, applied } = addition;
    const { id, userText, layer = '0', color, hidden, block } = object;
    const { head, end } = origin.spaces.get(block)!;
    const owner = head ? head.fields().text(330) : modelSpace?.fields().text(5);
    const onLayer: Group = [8, layerName(layer)];
    const looks: Group[] = [...(color ? colorGroups(color, editor.version >= 1018) : []), ...(hidden ? [[60, 1] as const] : [])];
    const items = within(describeObject(object), () => shapesOf(addition, editor.isOld)).map((shape) => {
      const handle = editor.newHandle();
      const opening = editor.opening(shape.type, handle, owner);
      editor.put(end, end, [...opening, [100, 'AcDbEntity'], onLayer, ...looks], shape.groups, editor.followers(shape, handle, [onLayer]));
      return parseInt(handle, 16);
    });
    // Bands hold nets in the object's own coordinates, so a copy keeps no user text.
    return applied ? { id: `${id} copy ${i}`, items, copyOf: id, transform: applied } : { id, items, userText };
  });
}
