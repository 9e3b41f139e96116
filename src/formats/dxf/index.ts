/** DXF, text and binary. docs/dxf.md says what is read, what is kept and what is proved. */
import type { Format } from '../format.js';
import { readDxf } from './read/index.js';
import { writeDxf } from './write/index.js';

export const dxfFormat: Format = { read: async (bytes) => readDxf(bytes), write: async (model) => writeDxf(model) };
