/** The file that a model was read from, with only the changes put in. */
import { within } from '../../../errors.js';
import { isCurve } from '../../../geometry/domain.js';
import type { Curve } from '../../../geometry/types.js';
import { describeObject, storedOf, type Model, type ModelObject } from '../../../model/model.js';
import { isIntervalNet } from '../../../model/parts.js';
import { isDrawing } from '../../../model/records.js';
import { plural } from '../../../model/wording.js';
import { sameData } from '../../../proof/compare.js';
import { hasOtherText } from '../../exchange/patching.js';
import type { ObjectRecord } from '../../exchange/record.js';
import type { Written } from '../../format.js';
import type { DxfOrigin, Source } from '../read/index.js';
import { findRecord, recordGroups } from '../record.js';
import { addObjects, isWritable, leftOutNotes, type Addition } from './additions.js';
import { curveShape, edgeGroups, splineShape } from './curves.js';
import { Editor } from './editor.js';

/** Any curve can take another's place, and tolband's own drawings can go. */
export function isPatchable(model: Model, { read, sources, spaces }: DxfOrigin): boolean {
  const objects = new Map(model.objects.map((object) => [object.id, object]));
  const attributes = ({ geometry, userText, ...rest }: ModelObject): unknown => rest;
  const isKept = (before: ModelObject, after = objects.get(before.id)): boolean => {
    if (!after) return isDrawing(before) && isCurve(before.geometry);
    const fits = after.geometry === before.geometry || (isCurve(before.geometry) && isCurve(after.geometry));
    return fits && sameData(attributes(before), attributes(after));
  };
  const hasPlace = ({ id, block, geometry }: ModelObject): boolean =>
    sources.has(id) || (geometry.type !== 'instance' && spaces.has(block));
  return model.units === read.units && read.objects.every((object) => isKept(object)) && model.objects.every(hasPlace);
}

/** The edges that are still there keep their bytes. `isChain` says that no spline may stay, not even a straight one. */
function replaceBorder({ border, edges: old }: Source, curve: Curve, isChain: boolean, editor: Editor): void {
  const [{ count, frame, edges }, { file }] = [border!, editor];
  const hasFit = editor.version >= 1024 || edges.some((edge) => edge.find(97) !== undefined);
  const parts = (curve.type === 'polycurve' ? curve.segments.map((segment) => segment.curve) : [curve]).flatMap((part) => {
    const edge = old!.get(part);
    if (edge && !(isChain && edge.number(72) > 2)) return file.slice(edge.indices[0], edge.indices.at(-1)! + 1);
    return edgeGroups(part, frame, hasFit).map((groups) => file.encode(groups));
  });
  editor.put(count, edges.at(-1)!.indices.at(-1)! + 1, [[93, parts.length]], Buffer.concat(parts));
}

/** `additions` are by default the objects that the file does not have. */
export function patchDxf(model: Model, origin: DxfOrigin, additions?: readonly Addition[]): Written {
  const { file, sections, sources, read } = origin;
  const [editor, objects] = [new Editor(file, sections), new Map(model.objects.map((object) => [object.id, object]))];
  const kept: ObjectRecord[] = [];
  for (const [id, source] of sources) {
    const [object, { entity, record, item }] = [objects.get(id), source];
    if (!object) {
      editor.put(entity.start, entity.end);
      continue;
    }
    const { geometry, userText } = object;
    if (record || userText) kept.push({ id, items: [item], ...record, userText });
    if (geometry === source.object.geometry || !isCurve(geometry)) continue;
    const isChain = !!storedOf(model, object)?.isReplaced;
    within(describeObject(object), () => {
      if (source.border) replaceBorder(source, geometry, isChain, editor);
      else {
        editor.reshape(
          entity,
          entity.type === 'SPLINE' && geometry.type === 'curve' && !isChain ? splineShape(geometry) : curveShape(geometry, editor.isOld),
        );
      }
    });
  }
  const fresh = additions ? [] : model.objects.filter(({ id }) => !sources.has(id));
  const isHeld = (object: ModelObject): boolean => isWritable(object) && (isCurve(object.geometry) || !isDrawing(object));
  const added = addObjects(additions ?? fresh.filter(isHeld).map((object) => ({ object })), model, origin, editor);
  if (editor.edits.length || hasOtherText(model, read)) {
    const { start, end } = findRecord(file);
    editor.edits.push({ start, end, bytes: file.encode(recordGroups({ userText: model.userText, objects: [...kept, ...added] })) });
  }
  const left = fresh.filter((object) => !isHeld(object));
  const nets = model.objects.filter((object) => isCurve(object.geometry) && isIntervalNet(object.geometry)).length;
  const notes = [
    ...leftOutNotes(left, (object) => (isDrawing(object) ? `drawn ${object.geometry.type}` : undefined)),
    ...(nets ? [`DXF holds no radii, so only the centres of ${plural(nets, 'interval net')} are written.`] : []),
  ];
  return { bytes: editor.finish(), notes };
}
