/** The file that a model was read from, with only the changes put in. */
import { roundUp } from '../../../geometry/rounding.js';
import { type Model, type ModelObject, storedOf } from '../../../model/model.js';
import type { StoredSpline } from '../../../model/stored.js';
import { metresPer } from '../../../model/units.js';
import { formatBound, formatLength, plural } from '../../../model/wording.js';
import { sameData } from '../../../proof/compare.js';
import type { Written } from '../../format.js';
import type { StepOrigin } from '../read/index.js';
import type { Uncertainty } from '../read/units.js';
import { findRecord, recordLines, type ObjectRecord } from '../record.js';
import type { Entity, StepFile } from '../syntax/file.js';
import type { Span } from '../syntax/scan.js';
import { encodeReal } from '../syntax/text.js';
import { isText } from '../syntax/values.js';
import { Entities, splineText } from './entities.js';
import { writeProducts } from './products.js';

interface Edit extends Span {
  bytes?: Buffer;
}

const spanOf = ({ file, index }: Entity): Span => ({ start: file.scan.starts[index], end: file.scan.ends[index] });

/** With the file's own line ends. */
function editOf({ text }: StepFile, span: Span, lines: readonly string[]): Edit {
  const newline = /\r\n?|\n/.exec(text.slice(0, 4096))?.[0] ?? '\n';
  const added = lines.join('\n');
  return { ...span, bytes: Buffer.from(newline === '\n' ? added : added.replaceAll('\n', newline), 'latin1') };
}

/** Whether all that was read is still there, and differs only in its splines and its user text. */
export function canPatch(model: Model, { sources, read }: StepOrigin): boolean {
  const objects = new Map(model.objects.map((object) => [object.id, object]));
  const attributes = ({ geometry, userText, ...rest }: ModelObject): unknown => rest;
  return (
    model.units === read.units &&
    [...sources].every(([id, { object: before }]) => {
      const after = objects.get(id);
      return after && (storedOf(model, after) || after.geometry === before.geometry) && sameData(attributes(before), attributes(after));
    })
  );
}

/** The new spline keeps the old one's number, name and flags. Its points are new, since others may share the old ones. */
function replaceSpline(entity: Entity, { geometry }: StoredSpline, entities: Entities): Edit {
  const [name, isCurve] = [entity.fields[0], geometry.type === 'curve'];
  const flags = entity.fields.slice(...(isCurve ? [4, 6] : [5, 8])).map((flag) => (typeof flag === 'string' ? `.${flag}.` : '.U.'));
  const dimension = isCurve && entity.asEntity(entity.asList(entity.fields[2])[0]).numbers(1).length === 2 ? 2 : 3;
  const text = splineText(geometry, { name: `'${isText(name) ? name.raw : ''}'`, flags, dimension }, entities);
  return editOf(entity.file, spanOf(entity), [...entities.take(), `${entity.label}=${text};`]);
}

/** Removes the points that only the replaced splines used, each with its line's end. */
function dropOrphans(file: StepFile, replaced: readonly Entity[]): Edit[] {
  const { references, firstReference, starts, ends } = file.scan;
  const uses = new Uint32Array(file.size);
  for (const index of references) uses[index]++;
  const orphans = replaced.flatMap(({ index }) =>
    references.slice(firstReference[index], firstReference[index + 1]).filter((point) => !--uses[point]),
  );
  const lineEnd = /[ \t]*\r?\n|/y;
  return orphans.map((index) => {
    lineEnd.lastIndex = ends[index];
    return { start: starts[index], end: ends[index] + lineEnd.exec(file.text)![0].length };
  });
}

/** An edge parts from a face, or from its pcurve, by no more than the two have moved. */
function gapGrowth(splines: readonly StoredSpline[]): number {
  const most = (test: (spline: StoredSpline) => unknown): number =>
    splines.filter(test).reduce((sum, { moved = 0 }) => Math.max(sum, moved), 0);
  return (
    most(({ geometry, on }) => geometry.type === 'curve' && !on) +
    most(({ geometry, on, sweeps }) => geometry.type === 'surface' || on || sweeps)
  );
}

function raiseUncertainties(model: Model, { sources }: StepOrigin, notes: string[]): Edit[] {
  const raised = new Map<number, { uncertainty: Uncertainty; by: number }>();
  let unstated = 0;
  for (const object of model.objects) {
    const growth = gapGrowth(storedOf(model, object)?.splines ?? []);
    if (!growth) continue;
    const { contexts, metres } = sources.get(object.id)!;
    const uncertainties = contexts.flatMap((context) => context.uncertainties);
    if (!uncertainties.length) unstated = Math.max(unstated, growth * metres);
    for (const uncertainty of uncertainties) {
      const by = Math.max(raised.get(uncertainty.entity.index)?.by ?? 0, (growth * metres) / uncertainty.metres);
      raised.set(uncertainty.entity.index, { uncertainty, by });
    }
  }
  const unit = metresPer(model.units)!;
  if (unstated) {
    notes.push(`Gaps may have grown by ${formatBound(unstated / unit, model.units)} where the file states no uncertainty to raise.`);
  }
  if (!raised.size) return [];
  const { uncertainty, by } = [...raised.values()].reduce((a, b) => (b.by * b.uncertainty.metres > a.by * a.uncertainty.metres ? b : a));
  const [before, after] = [uncertainty.value, uncertainty.value + by].map((value) => (value * uncertainty.metres) / unit);
  const others = raised.size > 1 ? `, and ${plural(raised.size - 1, 'other')} likewise` : '';
  notes.push(
    `The stated uncertainty was raised by what the gaps may have grown: from ${formatLength(before, model.units)} to ${formatBound(after, model.units)}${others}.`,
  );
  return [...raised.values()].map(({ uncertainty: { entity, value }, by }) => {
    // Its value is the one number outside its strings, comments and references.
    const tokens = /'[^']*'|\/\*[^]*?\*\/|[#A-Za-z_][\w\r\n]*|([+-]?[\d.][\d.Ee+\-\r\n]*)/g;
    const { index, 0: old } = [...entity.file.textOf(entity.index).matchAll(tokens)].find((match) => match[1])!;
    const start = spanOf(entity).start + index;
    return editOf(entity.file, { start, end: start + old.length }, [encodeReal(roundUp(value + by))]);
  });
}

function staleNotes(file: StepFile): string[] {
  const { length } = file.all('PROPERTY_DEFINITION').filter((entity) => /^geometric[ _]validation[ _]property/i.test(entity.text(0)));
  const stale = `Kept as ${length === 1 ? 'it was' : 'they were'}, and so slightly stale: ${length} validation ${length === 1 ? 'property' : 'properties'} (volume, area, centroid).`;
  return [
    ...(length ? [stale] : []),
    ...(file.indicesOf('TESSELLATED_SHAPE_REPRESENTATION').length ? ["The file's tessellations still show the source."] : []),
  ];
}

function applied({ bytes }: StepFile, edits: Edit[]): Uint8Array {
  const result = Buffer.alloc(edits.reduce((sum, edit) => sum + (edit.bytes?.length ?? 0) - (edit.end - edit.start), bytes.length));
  let [from, to] = [0, 0];
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    if (edit.start > from) to += bytes.copy(result, to, from, edit.start);
    to += edit.bytes?.copy(result, to) ?? 0;
    from = edit.end;
  }
  bytes.copy(result, to, from);
  return result;
}

export function patchStep(model: Model, origin: StepOrigin, name: string): Written {
  const { file, sources, read } = origin;
  const entities = new Entities(file.highestId);
  const splines = model.objects.flatMap((object) => storedOf(model, object)?.splines ?? []).filter(({ moved }) => moved !== undefined);
  const replaced = [...new Set(splines)];
  // Made anew each time, as an entity keeps what it has parsed.
  const entityOf = ({ id }: StoredSpline): Entity => file.find(Number(id.slice(1)))!;
  const notes = replaced.length ? staleNotes(file) : [];
  const edits = [
    ...replaced.map((spline) => replaceSpline(entityOf(spline), spline, entities)),
    ...dropOrphans(file, replaced.map(entityOf)),
    ...raiseUncertainties(model, origin, notes),
  ];

  const added = writeProducts({ ...model, objects: model.objects.filter(({ id }) => !sources.has(id)) }, name, entities);
  const kept = model.objects.flatMap(({ id, userText }): ObjectRecord[] => {
    const source = sources.get(id);
    if (!source?.items.length || !(source.record || userText)) return [];
    return [{ id, ...source.record, items: source.items.map((item) => item.id), userText }];
  });
  const isSame =
    !edits.length &&
    !added.records.length &&
    model.objects.every(({ id, userText }) => !sources.has(id) || sameData(userText, sources.get(id)!.object.userText));
  // A file in which nothing had to change comes back byte for byte, with no record of the attempt.
  const ownText = ({ userText = {} }: Pick<Model, 'userText'>): unknown =>
    Object.entries(userText).filter(([key]) => !key.startsWith('tolband.'));
  if (!isSame || !sameData(ownText(model), ownText(read))) {
    const record = recordLines({ userText: model.userText, objects: [...kept, ...added.records] });
    const [old, end] = [findRecord(file), file.scan.dataEnd];
    if (old) edits.push(editOf(file, old, record));
    edits.push(editOf(file, { start: end, end }, [...entities.take(), ...(old ? [] : record), '']));
  }
  return { bytes: applied(file, edits), notes: [...notes, ...added.notes] };
}
