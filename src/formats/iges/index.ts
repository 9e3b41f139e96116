/** IGES 5.3 and earlier, as text. docs/iges.md says what is read, what is kept and what is proved. */
import type { Format } from '../format.js';
import { readIges } from './read/index.js';
import { writeIges } from './write/index.js';

export const igesFormat: Format = {
  read: async (bytes, options) => readIges(bytes, options),
  write: async (model, _options, name) => writeIges(model, name),
};
