/** A callout as people give it, on the command line or in a tolerance file. */
import { InputError } from '../errors.js';
import { validateNumbers } from '../geometry/validate.js';
import { findSchemaFault, formatFault } from '../schemas.js';
import { validateCallout, type Callout } from './callout.js';
import type { Selection } from './selection.js';
import { resolveLength, resolvePositiveLength, type Length, type Units } from './units.js';

export const TOLERANCES_FORMAT = { format: 'tolband-tolerances', version: 1 } as const;

/** Positive is out of the material. It goes on the objects that match any layer, name or id, and on all if none is given. */
export interface CalloutSpec {
  /** The zone's width. A curve gets a profile of a line, and anything else a profile of a surface. */
  profile: Length;
  /** Makes the zone non-uniform: its width at the curve's end. */
  profileEnd?: Length;
  /** ISO `UZ`: where the zone's centre lies. */
  uz?: Length;
  /** ASME `Ⓤ`: how much of the zone lies out of the material. */
  unequal?: Length;
  /** Up to three, the primary first: `['A', 'B-C']`, or `'A | B-C'`. */
  datums?: string | readonly string[];
  layer?: string | readonly string[];
  name?: string | readonly string[];
  id?: string | readonly string[];
  /** Only these faces of each Brep, counted from 0. */
  faces?: readonly number[];
  comment?: string;
}

export interface ResolvedSpec {
  zone: Omit<Callout, 'profile'>;
  selection: Selection;
  faces?: number[];
}

/** Throws an `InputError` if the data breaks schemas/tolerances.schema.json. Callouts are counted from 1 in its message. */
export function checkTolerances(data: unknown, nameCallouts: boolean): void {
  const fault = findSchemaFault('tolerances', data);
  if (!fault) return;
  const [, index, ...path] = fault.path;
  if (index === undefined) throw new InputError(formatFault(fault));
  throw new InputError(`${nameCallouts ? `callout ${Number(index) + 1}` : 'the callout'}: ${formatFault({ ...fault, path })}`);
}

function resolveDatums(given: string | readonly string[]): string[] {
  const text = [given].flat().join('|');
  // Normalising would turn these into plain letters.
  if (/[\u24b6-\u24e9]/.test(text)) throw new InputError(`the datums "${given}" have a modifier, and only letters are taken`);
  const datums = text
    .normalize('NFKC')
    .toUpperCase()
    .replace(/\s*[-\u2010-\u2015\u2212]\s*/g, '-')
    .split(/[\s,;|、]+/)
    .filter(Boolean);
  const bad = datums.find((datum) => !/^[A-Z]{1,3}\d{0,3}(-[A-Z]{1,3}\d{0,3}){0,7}$/.test(datum));
  if (bad) throw new InputError(`"${bad}" is not a datum: write letters, such as A, or B-C for a common datum`);
  if (datums.length > 3) throw new InputError(`a callout has at most three datums, not ${datums.length}`);
  if (new Set(datums).size < datums.length) throw new InputError(`the datums ${datums.join(', ')} name one twice`);
  return datums;
}

/** Takes a callout that has passed the schema. */
export function resolveSpec(spec: CalloutSpec, units: Units): ResolvedSpec {
  const width = resolvePositiveLength(spec.profile, units, 'the profile tolerance');
  const endWidth =
    spec.profileEnd === undefined ? width : resolvePositiveLength(spec.profileEnd, units, 'the profile tolerance at the end');
  const shifts = (['uz', 'unequal'] as const).flatMap((key) =>
    spec[key] === undefined ? [] : [[key, resolveLength(spec[key], units, key) + 0] as const],
  );
  validateNumbers([width, endWidth, ...shifts.map(([, shift]) => shift)], 'a length');
  const datums = resolveDatums(spec.datums ?? []);
  const zone = { width, ...(endWidth !== width && { endWidth }), ...Object.fromEntries(shifts), ...(datums.length && { datums }) };
  validateCallout({ profile: 'line', ...zone });
  const [layer, name, id] = [spec.layer, spec.name, spec.id].map((words) => [words ?? []].flat());
  return { zone, selection: { layer, name, id }, faces: spec.faces && [...new Set(spec.faces)].sort((a, b) => a - b) };
}
