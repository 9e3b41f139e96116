/** The file that a model was read from, with only the changes put in. Every entity keeps its number. */
import { roundUp } from '../../../geometry/rounding.js';
import { type Model, storedOf } from '../../../model/model.js';
import { placementStretch } from '../../../model/placement.js';
import { formatBound, formatLength } from '../../../model/wording.js';
import { gapGrowth, hasOtherText, replacedSplines } from '../../exchange/patching.js';
import type { ObjectRecord } from '../../exchange/record.js';
import { bytesOfLines, encodeReal } from '../../exchange/text.js';
import type { Written } from '../../format.js';
import type { IgesOrigin } from '../read/index.js';
import { recordLines, splitStart } from '../record.js';
import { wrapFields } from '../syntax/fields.js';
import { taggedLines } from '../syntax/sections.js';
import { GLOBAL } from '../units.js';
import { draftChains, putDraft } from './chains.js';
import { Entities, splineFields } from './entities.js';
import { writeObjects } from './objects.js';

/** Readers join what is nearer than the resolution, so it grows by what the gaps may have. */
function globalLines(model: Model, { file, measures }: IgesOrigin, notes: string[]): readonly string[] {
  const stretchOf = placementStretch(model);
  const growth = model.objects.reduce((most, object) => {
    const stored = storedOf(model, object);
    // A lone curve has no gaps, but a lone surface has its neighbours.
    const mayPart = stored && (stored.faces || stored.splines.some(({ geometry, sweeps }) => sweeps || geometry.type === 'surface'));
    return mayPart ? Math.max(most, stretchOf(object) * gapGrowth(stored.splines)) : most;
  }, 0);
  const { resolution, size, units } = measures;
  if (growth && !resolution)
    notes.push(`Gaps may have grown by ${formatBound(growth, units)}, and the file states no resolution to raise.`);
  if (!growth || !resolution) return file.sections.global.lines;
  const raised = roundUp(resolution + growth);
  notes.push(
    `The stated resolution was raised by what the gaps may have grown: from ${formatLength(resolution, units)} to ${formatBound(raised, units)}.`,
  );
  return wrapFields(file.global.with(GLOBAL.resolution, encodeReal(raised / size)), file.delimiters, 72);
}

export function patchIges(model: Model, origin: IgesOrigin): Written {
  const { file, sources, read, levelNames } = origin;
  const { directory, parameters, newline, padding } = file.sections;
  const replaced = new Map(replacedSplines(model).map(({ id, geometry }) => [id, geometry]));
  const chains = draftChains(model, origin);
  const entities = new Entities(file.delimiters, padding);
  for (const entity of file.entities) {
    const [entry, spline] = [directory.lines.slice(entity.id - 1, entity.id + 1), replaced.get(entity.label)];
    const draft = chains.drafts.get(entity);
    if (draft) putDraft(entities, entry, draft);
    else if (!spline) entities.put(entry, parameters.lines.slice(...entity.span));
    else {
      // Its form, which may have said that it is an arc or a cylinder, holds no longer.
      const { flags, rest } = origin.spline(entity);
      entities.put(entry, entities.lines(entity.type, [...splineFields(spline, flags), ...rest]), { form: 0 });
    }
  }
  for (const part of chains.parts) entities.add(...part);
  const highest = file.entities.reduce((most, entity) => Math.max(most, Number(entity.entryText('level')) || 0), 0);
  const levels = {
    named: new Map([...levelNames].map(([level, name]) => [name, level])),
    highest: Math.max(highest, ...levelNames.keys()),
  };
  const added = writeObjects({ ...model, objects: model.objects.filter(({ id }) => !sources.has(id)) }, entities, levels);
  if (!replaced.size && !chains.drafts.size && !added.records.length && !hasOtherText(model, read)) return { bytes: file.bytes, notes: added.notes };

  const kept = model.objects.flatMap(({ id, userText }): ObjectRecord[] => {
    const source = sources.get(id);
    if (!source?.items.length || !(source.record || userText)) return [];
    return [{ id, ...source.record, items: source.items.map((item) => item.id), userText }];
  });
  const start = [...splitStart(file)[0], ...recordLines({ userText: model.userText, objects: [...kept, ...added.records] })];
  const notes: string[] = [];
  const lines = taggedLines([start, globalLines(model, origin, notes), entities.directory, entities.parameters], padding);
  return { bytes: bytesOfLines(lines, newline), notes: [...notes, ...added.notes] };
}
