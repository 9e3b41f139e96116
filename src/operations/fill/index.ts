import type { FillMethod } from '../../harmonic/methods.js';
import type { Model } from '../../model/model.js';
import type { Outcome } from '../../model/report.js';
import { fillCurves } from './curves.js';
import { fillHoles, type HoleRow, type HolesReport, type HolesRow } from './holes.js';
import { validate, type FillOptions, type HolesOptions } from './options.js';
import type { FillReport, FillRow } from './report.js';

export type { FillMethod, FillOptions, FillReport, FillRow, HoleRow, HolesOptions, HolesReport, HolesRow };

/**
 * Adds a harmonic or biharmonic patch through two curves that meet, or through any that close a hole. The curves stay as they are.
 * With `holes`, it closes the loops of naked edges in each Brep instead. A patch that folds, creases or leaves its hole is not added,
 * and the report then does not pass.
 *
 * @example
 * const { model, report } = await fill(source, { layer: ['Arches'], degree: 6 });
 * const mended = await fill(source, { holes: true, neighbours: true });
 */
export function fill(model: Model, options: HolesOptions): Promise<Outcome<HolesReport>>;
export function fill(model: Model, options?: FillOptions): Promise<Outcome<FillReport>>;
export async function fill(model: Model, options: FillOptions & Partial<HolesOptions> = {}): Promise<Outcome<FillReport | HolesReport>> {
  validate(options);
  return options.holes ? fillHoles(model, { ...options, holes: options.holes }) : fillCurves(model, options);
}
