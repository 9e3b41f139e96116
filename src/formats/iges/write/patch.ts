/** The file that a model was read from, with only the changes put in. Every entity keeps its number. */
import { type Model, storedOf } from '../../../model/model.js';
import { placementStretch } from '../../../model/placement.js';
import { formatBound } from '../../../model/wording.js';
import { gapGrowth, hasOtherText, replacedSplines } from '../../exchange/patching.js';
import type { ObjectRecord } from '../../exchange/record.js';
import { bytesOfLines } from '../../exchange/text.js';
import type { Written } from '../../format.js';
import type { IgesOrigin } from '../read/index.js';
import { recordLines, splitStart } from '../record.js';
import { taggedLines } from '../syntax/sections.js';
import { draftChains, putDraft } from './chains.js';
import { Entities, splineFields } from './entities.js';
import { writeObjects } from './objects.js';

/** The resolution is not raised for them, as STEP's uncertainty is: a reader drops every edge that is shorter. */
function gapNotes(model: Model): string[] {
  const stretchOf = placementStretch(model);
  const growth = model.objects.reduce((most, object) => {
    const stored = storedOf(model, object);
    // A lone curve has no gaps, but a lone surface has its neighbours.
    const mayPart = stored && (stored.faces || stored.splines.some(({ geometry, sweeps }) => sweeps || geometry.type === 'surface'));
    return mayPart ? Math.max(most, stretchOf(object) * gapGrowth(stored.splines)) : most;
  }, 0);
  return growth ? [`Gaps may have grown by ${formatBound(growth, model.units)}: allow that much more when the faces are joined.`] : [];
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
  if (!replaced.size && !chains.drafts.size && !added.records.length && !hasOtherText(model, read)) {
    return { bytes: file.bytes, notes: added.notes };
  }

  const kept = model.objects.flatMap(({ id, userText }): ObjectRecord[] => {
    const source = sources.get(id);
    if (!source?.items.length || !(source.record || userText)) return [];
    return [{ id, ...source.record, items: source.items.map((item) => item.id), userText }];
  });
  const start = [...splitStart(file)[0], ...recordLines({ userText: model.userText, objects: [...kept, ...added.records] })];
  const lines = taggedLines([start, file.sections.global.lines, entities.directory, entities.parameters], padding);
  return { bytes: bytesOfLines(lines, newline), notes: [...gapNotes(model), ...added.notes] };
}
