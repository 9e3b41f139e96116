/** The global section's unit, scale and resolution. */
import { InputError } from '../../errors.js';
import { findUnits, metresPer, unitsOfSize, type Units } from '../../model/units.js';
import { numberIn, textIn } from './syntax/fields.js';
import type { IgesFile } from './syntax/file.js';

/** Counted from 0. */
const GLOBAL = { scale: 12, unitFlag: 13, unitName: 14, resolution: 18 } as const;

/** By their flags. With the flag 3, the name says which. */
export const UNIT_FLAGS: readonly (Units | undefined)[] = [
  undefined,
  'in',
  'mm',
  undefined,
  'ft',
  'mi',
  'm',
  'km',
  'mil',
  'um',
  'cm',
  'uin',
];

export interface Measures {
  units: Units;
  /** One unit of the file's coordinates, in those. It is 1 unless the file's scale makes a unit that has no name. */
  size: number;
  /** In the model's units, or 0. */
  resolution: number;
}

export function readMeasures({ global, sections }: IgesFile, notes: string[]): Measures {
  const [flag, name] = [numberIn(global[GLOBAL.unitFlag]), textIn(global[GLOBAL.unitName])];
  const named = name === undefined || /^none$/i.test(name) ? undefined : findUnits(name);
  // The standard's default is the inch.
  const stated = UNIT_FLAGS[flag] ?? named ?? (flag === 0 && !name ? 'in' : undefined);
  const scale = numberIn(global[GLOBAL.scale]) || 1;
  const fault = (cause: string): InputError => new InputError(`line ${sections.global.numbers[0]}: in the global section, ${cause}`);
  if (!stated) throw fault(`the unit ${JSON.stringify(name ?? global[GLOBAL.unitFlag])} is not known`);
  if (!(scale > 1e-20 && scale < 1e20)) throw fault(`the scale is ${scale}`);
  if (!flag && !name) notes.push('The file states no unit, so it is in inches, as the standard says.');
  if (named && named !== stated) notes.push(`The file's unit flag says ${stated}, and its unit's name says ${named}. The flag was taken.`);
  if (scale !== 1) notes.push(`The file is drawn at a scale of ${scale}. All lengths here are those of the real part.`);
  const metres = metresPer(stated)! / scale;
  const units = unitsOfSize(metres);
  const size = units ? 1 : 1 / scale;
  const resolution = numberIn(global[GLOBAL.resolution]);
  return { units: units ?? stated, size, resolution: resolution > 0 && resolution < Infinity ? size * resolution : 0 };
}
