/** The file that a model was read from, with only the changes put in. */
import { roundUp } from '../../../geometry/rounding.js';
import type { Curve } from '../../../geometry/types.js';
import { type Model, storedOf } from '../../../model/model.js';
import type { StoredSpline } from '../../../model/stored.js';
import { metresPer } from '../../../model/units.js';
import { formatBound, formatLength, plural } from '../../../model/wording.js';
import { applyEdits, gapGrowth, hasOtherText, replacedCurves, replacedSplines, type Edit } from '../../exchange/patching.js';
import type { ObjectRecord } from '../../exchange/record.js';
import type { Written } from '../../format.js';
import type { Source, StepOrigin } from '../read/index.js';
import type { Uncertainty } from '../read/units.js';
import { findRecord, recordLines } from '../record.js';
import type { Entity, StepFile } from '../syntax/file.js';
import type { Span } from '../syntax/scan.js';
import { encodeReal } from '../syntax/text.js';
import { isText } from '../syntax/values.js';
import { Entities, splineText } from './entities.js';
import { GeometryWriter } from './geometry.js';
import { writeProducts } from './products.js';

const spanOf = ({ file, index }: Entity): Span => ({ start: file.scan.starts[index], end: file.scan.ends[index] });

/** With the file's own line ends. */
function editOf({ text }: StepFile, span: Span, lines: readonly string[]): Edit {
  const newline = /\r\n?|\n/.exec(text.slice(0, 4096))?.[0] ?? '\n';
  const added = lines.join('\n');
  return { ...span, bytes: Buffer.from(newline === '\n' ? added : added.replaceAll('\n', newline), 'latin1') };
}

const nameOf = ({ fields: [name] }: Entity): string => `'${isText(name) ? name.raw : ''}'`;

/** The new spline keeps the old one's number, name and flags. Its points are new, since others may share the old ones. */
function replaceSpline(entity: Entity, { geometry }: StoredSpline, entities: Entities): Edit {
  const isCurve = geometry.type === 'curve';
  const flags = entity.fields.slice(...(isCurve ? [4, 6] : [5, 8])).map((flag) => (typeof flag === 'string' ? `.${flag}.` : '.U.'));
  const dimension = isCurve && entity.asEntity(entity.asList(entity.fields[2])[0]).numbers(1).length === 2 ? 2 : 3;
  const text = splineText(geometry, { name: nameOf(entity), flags, dimension }, entities);
  return editOf(entity.file, spanOf(entity), [...entities.take(), `${entity.label}=${text};`]);
}

/** The chain keeps the old curve's number and name. */
function replaceCurve({ items: [entity], contexts }: Source, curve: Curve, entities: Entities): Edit {
  const ref = new GeometryWriter(entities, undefined, contexts[0].angleUnit).looseCurve(curve, nameOf(entity));
  const lines = entities.take();
  return editOf(entity.file, spanOf(entity), lines.with(-1, lines.at(-1)!.replace(ref, entity.label)));
}

/** Removes what only the replaced entities used, each with its line's end. */
function dropOrphans(file: StepFile, replaced: readonly Entity[]): Edit[] {
  const { references, firstReference, starts, ends } = file.scan;
  const uses = new Uint32Array(file.size);
  for (const index of references) uses[index]++;
  const orphansUnder = (index: number): number[] =>
    [...references.slice(firstReference[index], firstReference[index + 1])].flatMap((part) =>
      --uses[part] ? [] : [part, ...orphansUnder(part)],
    );
  const orphans = replaced.flatMap(({ index }) => orphansUnder(index));
  const lineEnd = /[ \t]*\r?\n|/y;
  return orphans.map((index) => {
    lineEnd.lastIndex = ends[index];
    return { start: starts[index], end: ends[index] + lineEnd.exec(file.text)![0].length };
  });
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

export function patchStep(model: Model, origin: StepOrigin, name: string): Written {
  const { file, sources, read } = origin;
  const entities = new Entities(file.highestId);
  const [replaced, chains] = [replacedSplines(model), replacedCurves(model)];
  // Made anew each time, as an entity keeps what it has parsed.
  const entityOf = ({ id }: StoredSpline): Entity => file.find(Number(id.slice(1)))!;
  const notes = replaced.length || chains.length ? staleNotes(file) : [];
  const edits = [
    ...replaced.map((spline) => replaceSpline(entityOf(spline), spline, entities)),
    ...chains.map(({ id, curve }) => replaceCurve(sources.get(id)!, curve, entities)),
    ...dropOrphans(file, [...replaced.map(entityOf), ...chains.map(({ id }) => sources.get(id)!.items[0])]),
    ...raiseUncertainties(model, origin, notes),
  ];

  const added = writeProducts({ ...model, objects: model.objects.filter(({ id }) => !sources.has(id)) }, name, entities);
  const kept = model.objects.flatMap(({ id, userText }): ObjectRecord[] => {
    const source = sources.get(id);
    if (!source?.items.length || !(source.record || userText)) return [];
    return [{ id, ...source.record, items: source.items.map((item) => item.id), userText }];
  });
  if (edits.length || added.records.length || hasOtherText(model, read)) {
    const record = recordLines({ userText: model.userText, objects: [...kept, ...added.records] });
    const [old, end] = [findRecord(file), file.scan.dataEnd];
    if (old) edits.push(editOf(file, old, record));
    edits.push(editOf(file, { start: end, end }, [...entities.take(), ...(old ? [] : record), '']));
  }
  return { bytes: applyEdits(file.bytes, edits), notes: [...notes, ...added.notes] };
}
