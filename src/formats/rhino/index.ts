/** Rhino's .3dm files. docs/3dm.md says what is read and what is kept. */
import type { Format } from '../format.js';
import { readRhino } from './read.js';
import { writeRhino } from './write.js';

export { decodeGeometry, encodeGeometry, type EncodedGeometry, type GeometryArchive } from './single-object.js';

export const rhinoFormat: Format = { read: readRhino, write: writeRhino };
