/** A model → a STEP file: the file that it was read from with the changes put in, or a new AP242 file. */
import { InputError } from '../../../errors.js';
import type { Model } from '../../../model/model.js';
import { canPatch, writtenAnew } from '../../exchange/patching.js';
import { bytesOfLines } from '../../exchange/text.js';
import type { Written } from '../../format.js';
import type { StepOrigin } from '../read/index.js';
import { recordLines } from '../record.js';
import { encodeString } from '../syntax/text.js';
import { Entities } from './entities.js';
import { patchStep } from './patch.js';
import { writeProducts } from './products.js';

export function writeStep(model: Model, name: string): Written {
  const origin = model.origin?.format === 'step' ? (model.origin as StepOrigin) : undefined;
  if (origin && canPatch(model, origin.read)) return patchStep(model, origin, name);
  const entities = new Entities();
  const { records, notes } = writeProducts(model, name, entities);
  if (!records.length) throw new InputError('STEP holds curves, surfaces and solids, and the model has none to write');
  const lines = [
    'ISO-10303-21;',
    'HEADER;',
    "FILE_DESCRIPTION((''),'2;1');",
    // With no time of writing, the same model gives the same bytes.
    `FILE_NAME(${encodeString(name)},'1970-01-01T00:00:00',(''),(''),'tolband','tolband','');`,
    "FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF { 1 0 10303 442 1 1 4 }'));",
    'ENDSEC;',
    'DATA;',
    ...entities.take(),
    ...recordLines({ userText: model.userText, objects: records }),
    'ENDSEC;',
    'END-ISO-10303-21;',
  ];
  return { bytes: bytesOfLines(lines), notes: [...writtenAnew(origin), ...notes] };
}
