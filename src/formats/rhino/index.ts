/** Rhino's .3dm files. docs/3dm.md says what is read and what is kept. */
import type { Format } from '../format.js';
import { readRhino } from './read.js';

export const rhinoFormat: Pick<Format, 'read'> = { read: readRhino };
