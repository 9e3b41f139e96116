/** The tolerance file. schemas/tolerances.schema.json defines it. */
import { InputError } from '../errors.js';
import { checkTolerances, TOLERANCES_FORMAT, type CalloutSpec } from '../model/callout-spec.js';
import { parseUnits, type Length } from '../model/units.js';
import { decodeText, parseJson } from './text.js';

/** Reads a tolerance file's callouts, for `annotate`. Throws an `InputError` that names the callout and the cause. */
export function parseTolerances(content: string | Uint8Array): CalloutSpec[] {
  const data = (parseJson(typeof content === 'string' ? content : decodeText(content)) ?? {}) as {
    format?: unknown;
    version?: unknown;
    units?: string;
    callouts: CalloutSpec[];
  };
  const { format, version } = TOLERANCES_FORMAT;
  if (data.format !== format) {
    const cause = typeof data.format === 'string' ? `its format is "${data.format}"` : `"format": "${format}" is missing`;
    throw new InputError(`it is not a tolerance file: ${cause}`);
  }
  if (typeof data.version === 'number' && data.version > version) {
    throw new InputError(`it is a version ${data.version} tolerance file, and this tolband reads version ${version}: upgrade tolband`);
  }
  checkTolerances(data, true);
  const units = data.units === undefined ? 'none' : parseUnits(data.units);
  const inUnits = (length: Length): Length =>
    units !== 'none' && /[\d.]$/.test(`${length}`.normalize('NFKC').trim()) ? `${length} ${units}` : length;
  return data.callouts.map((spec) => {
    const lengths = (['profile', 'profileEnd', 'uz', 'unequal'] as const).filter((key) => spec[key] !== undefined);
    return { ...spec, ...Object.fromEntries(lengths.map((key) => [key, inUnits(spec[key]!)])) };
  });
}
