/** $INSUNITS. */
import { InputError } from '../../errors.js';
import type { Units } from '../../model/units.js';
import { headerNumber, type Sections } from './syntax/sections.js';

/** By their codes. The last four are the US survey units, which are two parts in a million longer. */
const CODES = 'none in ft mi mm cm m km uin mil yd angstrom nm um dm dam hm gigametre au ly pc ft in yd mi'.split(' ') as Units[];

export function readUnits(sections: Sections, notes: string[]): Units {
  const stated = CODES[headerNumber(sections, '$INSUNITS') ?? 0];
  if (stated && stated !== 'none') return stated;
  const isImperial = headerNumber(sections, '$MEASUREMENT') === 0;
  const assumed = isImperial ? 'inches were assumed, as its $MEASUREMENT is imperial' : 'mm were assumed';
  notes.push(`The drawing states no units, so ${assumed}. A tolerance with no unit is in the drawing's own.`);
  return isImperial ? 'in' : 'mm';
}

export function unitsCode(units: Units): number {
  if (!CODES.includes(units)) throw new InputError(`DXF has no code for the unit ${units}`);
  return CODES.indexOf(units);
}
