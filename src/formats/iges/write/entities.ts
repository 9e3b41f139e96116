/** The directory and parameter sections, as they are written. */
import { transposeSurface } from '../../../geometry/spline/net.js';
import type { NurbsCurve, NurbsSurface } from '../../../geometry/types.js';
import { encodeReal } from '../../exchange/text.js';
import { DEFAULT_DELIMITERS, wrapFields, type Delimiters } from '../syntax/fields.js';
import { ENTRY } from '../syntax/file.js';

/** Blanked, subordinate, use and hierarchy, two digits each. */
export const STATUS = { free: '00000000', blanked: '01000000', part: '00010000', pcurve: '00010500', definition: '00000200' } as const;

export type Entry = Partial<Record<keyof typeof ENTRY, string | number>>;
export type Fields = readonly (string | number)[];

export const reals = (values: Iterable<number>): string[] => Array.from(values, encodeReal);

/** Up to its last point. `flags` are its first two: planar and closed, or closed along u and v. */
export function splineFields(spline: NurbsCurve | NurbsSurface, flags: Fields): Fields {
  const [degrees, knots] = spline.type === 'curve' ? [[spline.degree], [spline.knots]] : [spline.degree, spline.knots];
  const { points, weights } = spline.type === 'curve' ? spline : transposeSurface(spline);
  return [
    degrees.map((degree, d) => knots[d].length - degree - 2),
    degrees,
    flags,
    [weights ? 0 : 1, ...degrees.map(() => 0)],
    ...knots.map(reals),
    reals(weights ?? new Float64Array(points.length / 3).fill(1)),
    reals(points),
  ].flat();
}

export class Entities {
  readonly directory: string[] = [];
  readonly parameters: string[] = [];

  constructor(
    private readonly delimiters: Delimiters = DEFAULT_DELIMITERS,
    private readonly padding = ' ',
  ) {}

  /** Returns its number. */
  add(type: number, fields: Fields, entry: Entry = {}): number {
    const blank = ['       0'.repeat(9), `${'       0'.repeat(5)}${' '.repeat(24)}       0`];
    const id = this.put(blank, this.lines(type, fields), { type, status: STATUS.part, ...entry });
    this.directory[id] = this.directory[id - 1].slice(0, 8) + this.directory[id].slice(8);
    return id;
  }

  /** The parameter lines of the next entity. */
  lines(type: number, fields: Fields): string[] {
    const back = String(this.directory.length + 1).padStart(7, this.padding);
    return wrapFields([type, ...fields].map(String), this.delimiters, 64).map((line) => line.padEnd(65) + back);
  }

  /** An entity from its two directory lines and its parameter lines, with some fields of the entry changed. */
  put(entry: readonly string[], lines: readonly string[], changes: Entry = {}): number {
    let text = entry.map((line) => line.slice(0, 72)).join('');
    const places = lines.length ? { parameters: this.parameters.length + 1, lines: lines.length } : {};
    for (const [name, value] of Object.entries({ ...changes, ...places })) {
      const at = 8 * ENTRY[name as keyof Entry];
      const isSame = name !== 'status' && Number(text.slice(at, at + 8)) === value;
      if (!isSame && value !== undefined) text = text.slice(0, at) + String(value).padStart(8) + text.slice(at + 8);
    }
    for (const line of lines) this.parameters.push(line);
    return this.directory.push(text.slice(0, 72), text.slice(72)) - 1;
  }
}
