/** A model → an IGES file: the file that it was read from with the changes put in, or a new one of trimmed surfaces. */
import { InputError } from '../../../errors.js';
import type { Model } from '../../../model/model.js';
import { metresPer } from '../../../model/units.js';
import { canPatch, writtenAnew } from '../../exchange/patching.js';
import { bytesOfLines, encodeReal } from '../../exchange/text.js';
import { leftOutAs, toleranceToState } from '../../exchange/writing.js';
import type { Written } from '../../format.js';
import type { IgesOrigin } from '../read/index.js';
import { recordLines } from '../record.js';
import { DEFAULT_DELIMITERS, encodeText, wrapFields } from '../syntax/fields.js';
import { taggedLines } from '../syntax/sections.js';
import { UNIT_FLAGS } from '../units.js';
import { Entities } from './entities.js';
import { writeObjects } from './objects.js';
import { patchIges } from './patch.js';

/** With no time of writing, the same model gives the same bytes. */
const DATE = encodeText('19700101.000000');
const VERSION_5_3 = 11;

/** A unit that IGES does not have is a metre at another scale. */
function globalFields(model: Model, name: string, notes: string[]): string[] {
  const own = model.units === 'none' ? 'mm' : model.units;
  const units = UNIT_FLAGS.includes(own) ? own : 'm';
  const scale = units === own ? 1 : 1 / metresPer(own)!;
  if (units !== own) notes.push(`IGES has no ${own}, so the file is in m at a scale of ${scale}. Some systems pass over that scale.`);
  const [product, system] = [name, 'tolband'].map(encodeText);
  const unit = [UNIT_FLAGS.indexOf(units), encodeText(units === 'in' ? 'INCH' : units.toUpperCase())];
  const resolution = encodeReal(toleranceToState(model));
  const head = ['1H,', '1H;', product, encodeText(`${name}.igs`), system, system, 32, 38, 6, 308, 15, product];
  return [...head, encodeReal(scale), ...unit, 1, '1.', DATE, resolution, '0.', '', '', VERSION_5_3, 0, DATE].map(String);
}

export function writeIges(model: Model, name: string): Written {
  const origin = model.origin?.format === 'iges' ? (model.origin as IgesOrigin) : undefined;
  if (origin && canPatch(model, origin.read)) {
    // What is added would not be drawn to the file's scale.
    const adds = model.objects.some((object) => !origin.sources.has(object.id) && !leftOutAs(object));
    if (!adds || origin.measures.size === 1) return patchIges(model, origin);
  }
  const entities = new Entities();
  const { records, notes } = writeObjects(model, entities, { named: new Map(), highest: 0 });
  if (!records.length) throw new InputError('IGES holds curves, surfaces and solids, and the model has none to write');
  const global = wrapFields(globalFields(model, name, notes), DEFAULT_DELIMITERS, 72);
  const sections = [recordLines({ userText: model.userText, objects: records }), global, entities.directory, entities.parameters];
  return { bytes: bytesOfLines(taggedLines(sections, ' ')), notes: [...writtenAnew(origin), ...notes] };
}
