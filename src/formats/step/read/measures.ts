/** One unit and one tolerance for a file whose contexts may each have their own. */
import { memoized } from '../../../memoized.js';
import { metresPer, unitsOfSize, type Units } from '../../../model/units.js';
import { statedTolerance } from '../../exchange/reading.js';
import type { Entity, StepFile } from '../syntax/file.js';
import { itemsOf, type Product } from './products.js';
import { readContext, type Context } from './units.js';

export const ASSUMED_UNIT = 1e-3;

export class Measures {
  /** The smallest that any shape is in, so that a block only ever scales its tolerance up. */
  readonly units: Units;
  private readonly contexts: Context[];
  private readonly contextAt = memoized((index: number) => readContext(this.file.at(index)));

  constructor(
    private readonly file: StepFile,
    products: readonly Product[],
    notes: string[],
  ) {
    const all = products.flatMap(({ representations }) => representations);
    const shaped = all.filter((representation) => itemsOf(representation).length);
    this.contexts = (shaped.length ? shaped : all).map((representation) => this.contextOf(representation));
    const stated = new Set(this.contexts.map(({ metres }) => metres));
    if (!stated.size || stated.has(undefined)) notes.push('Where the file states no unit of length, mm was assumed.');
    const sizes = [...stated].map((metres) => metres ?? ASSUMED_UNIT).sort((a, b) => a - b);
    this.units = unitsOfSize(sizes[0] ?? ASSUMED_UNIT) ?? (sizes[0] < ASSUMED_UNIT ? 'nm' : 'mm');
    if (sizes.some((size) => unitsOfSize(size) !== this.units)) {
      notes.push(`Parts in other units are read as scaled blocks, and all lengths are in ${this.units}.`);
    }
  }

  contextOf(representation: Entity): Context {
    return this.contextAt(representation.entity(2).index);
  }

  /** The size of a unit of length in the model's. */
  readonly sizeOf = memoized((metres: number) => (unitsOfSize(metres) === this.units ? 1 : metres / metresPer(this.units)!));

  /** Of their stated uncertainties, in the model's units. */
  widestIn(contexts: readonly Context[]): number {
    const stated = contexts.flatMap(({ uncertainties }) => uncertainties);
    return stated.reduce((most, { value, metres }) => Math.max(most, value * this.sizeOf(metres)), 0);
  }

  /** From the least uncertainty that is stated for a shape. */
  tolerance(): { tolerance?: number; toleranceNote?: string } {
    const stated = this.contexts
      .flatMap(({ uncertainties }) => uncertainties)
      .reduce((least, { value, metres }) => (value >= 0 ? Math.min(least, value * this.sizeOf(metres)) : least), Infinity);
    return stated === Infinity ? {} : statedTolerance(stated, this.units, 'uncertainty');
  }
}
