import { InputError } from '../errors.js';

const METRES = {
  angstrom: 1e-10,
  nm: 1e-9,
  um: 1e-6,
  mm: 1e-3,
  cm: 1e-2,
  dm: 0.1,
  m: 1,
  dam: 10,
  hm: 100,
  km: 1e3,
  megametre: 1e6,
  gigametre: 1e9,
  uin: 2.54e-8,
  mil: 2.54e-5,
  in: 0.0254,
  ft: 0.3048,
  yd: 0.9144,
  mi: 1609.344,
  nmi: 1852,
  pt: 0.0254 / 72,
  pica: 0.0254 / 6,
  au: 1.495978707e11,
  ly: 9.4607304725808e15,
  pc: 3.08567758e16,
} as const;

/** `none` is for a model that names no unit, or one of its own. */
export type Units = keyof typeof METRES | 'none';

/** A number in the model's units, or text with or without a unit: `0.01`, `0.01mm`, `5um`, `0.001in`. */
export type Length = number | string;

const SPELLINGS = new Map<string, Units>([
  ...Object.keys(METRES).map((units): [string, Units] => [units, units as Units]),
  ...(
    Object.entries({ nano: 'nm', micro: 'um', milli: 'mm', centi: 'cm', deci: 'dm', '': 'm', deka: 'dam', hecto: 'hm', kilo: 'km' }) as [
      string,
      Units,
    ][]
  ).flatMap(([prefix, units]): [string, Units][] => [
    [`${prefix}meter`, units],
    [`${prefix}metre`, units],
  ]),
  ['μm', 'um'],
  ['micron', 'um'],
  ['inch', 'in'],
  ['inches', 'in'],
  ['"', 'in'],
  ['foot', 'ft'],
  ['feet', 'ft'],
  ['thou', 'mil'],
  ['microinch', 'uin'],
  ['microinches', 'uin'],
  ['yard', 'yd'],
  ['mile', 'mi'],
  ['毫米', 'mm'],
  ['微米', 'um'],
  ['厘米', 'cm'],
  ['米', 'm'],
  ['none', 'none'],
  ['英寸', 'in'],
  ['英尺', 'ft'],
  ['zoll', 'in'],
  ['pouce', 'in'],
  ['pulgada', 'in'],
  ['mikrometer', 'um'],
  ['zentimeter', 'cm'],
]);

/** Reads a unit's symbol or name, in any letter case. */
export function findUnits(text: string): Units | undefined {
  const word = text.normalize('NFKC').trim().toLowerCase();
  return SPELLINGS.get(word) ?? (word.length > 3 ? SPELLINGS.get(word.replace(/s$/, '')) : undefined);
}

export function parseUnits(text: string): Units {
  const units = findUnits(text);
  if (!units) throw new InputError(`"${text}" is not a unit of length: use um, mm, cm, m, in or ft`);
  return units;
}

/** Undefined for `none`. */
export function metresPer(units: Units): number | undefined {
  return units === 'none' ? undefined : METRES[units];
}

/** The unit that is this long, to the digits that files give. */
export function unitsOfSize(metres: number): Units | undefined {
  return (Object.keys(METRES) as Units[]).find((units) => Math.abs(metres / metresPer(units)! - 1) < 1e-9);
}

/** The factor that turns lengths in one unit into another. */
export function unitScale(from: Units, to: Units): number {
  if (from === to) return 1;
  if (from === 'none' || to === 'none') {
    throw new InputError(`the model has no units, so ${from === 'none' ? to : from} cannot be converted: give a plain number`);
  }
  return METRES[from] / METRES[to];
}

/** The length in the model's units. `what` names it in an error. */
export function resolveLength(length: Length, units: Units, what: string): number {
  let value = Number(length);
  if (typeof length === 'string') {
    const text = length.normalize('NFKC').replace(/−/g, '-').trim();
    if (/\d,\d/.test(text)) throw new InputError(`${what} "${length}" has a comma: write it with a decimal point, as in 0.01`);
    const [, number, unit] = /^([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)\s*(\D*)$/i.exec(text) ?? [];
    value = Number(number) * (unit ? unitScale(parseUnits(unit), units) : 1);
  }
  if (!Number.isFinite(value)) throw new InputError(`${what} "${length}" is not a length: write it like 0.01, 0.01mm, 5um or 0.001in`);
  return value;
}

export function resolvePositiveLength(length: Length, units: Units, what: string): number {
  const value = resolveLength(length, units, what);
  if (value <= 0) throw new InputError(`${what} must be greater than zero, not ${length}`);
  return value;
}
