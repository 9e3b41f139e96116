/** STEP: AP203, AP214 and AP242. docs/step.md says what is read, what is kept and what is proved. */
import type { Format } from '../format.js';
import { readStep } from './read/index.js';
import { writeStep } from './write/index.js';

export const stepFormat: Format = {
  read: async (bytes, options) => readStep(bytes, options),
  write: async (model, _options, name) => writeStep(model, name),
};
