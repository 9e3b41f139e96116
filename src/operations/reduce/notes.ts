/** What a user should know of a reduction as a whole. */
import { isFreeform } from '../../geometry/domain.js';
import type { Model } from '../../model/model.js';
import { partsOf } from '../../model/parts.js';
import { formatBound, formatLength, plural } from '../../model/wording.js';
import { meetsTarget, type Target } from '../../reduction/target.js';
import { defaultTolerance } from '../shared/settings.js';
import type { ReduceRow } from './object.js';

export function notesOn(model: Model, rows: readonly ReduceRow[], target: Target, keepsTrims: boolean): string[] {
  const [{ objects, units }, notes]: [Model, string[]] = [model, []];
  if (!objects.some(({ geometry }, i) => rows[i].controlPoints || geometry.type === 'brep' || isFreeform(geometry))) {
    notes.push(
      `There is nothing to reduce: the model has ${objects.some(({ geometry }) => geometry.type === 'mesh') ? 'meshes, but ' : ''}no NURBS curves or surfaces.`,
    );
  }
  const faces = objects.flatMap(({ geometry }) => (geometry.type === 'brep' && keepsTrims ? geometry.faces : []));
  const trims = faces
    .flatMap(({ loops }) => loops)
    .flatMap((loop) => loop.trims)
    .filter(({ curve }) => !meetsTarget(curve, target)).length;
  if (trims) {
    notes.push(
      `2D trims are kept exactly, and ${trims} of them ${trims === 1 ? 'has' : 'have'} a higher degree${target.polynomial ? ' or weights' : ''}: --trims lowers them.`,
    );
  }
  // Two faces that meet may move in opposite ways.
  const gap = 2 * rows.reduce((most, { bound = 0 }) => Math.max(most, bound), 0);
  const tolerance = 4 * defaultTolerance(model).tolerance;
  const instances = objects.filter(({ geometry }) => geometry.type === 'instance').length;
  const parts = objects.reduce((sum, { geometry }) => sum + (partsOf(geometry).length || 1), instances ? -1 : 0);
  if (gap > tolerance && parts > 1) {
    notes.push(
      `Gaps can open by up to ${formatBound(gap, units)}, which is past the model's ${model.tolerance ? 'own' : 'assumed'} tolerance of ${formatLength(tolerance, units, 6)}, ` +
        `so parts that met may no longer join. With --tolerance ${formatLength(tolerance / 2, 'none', 6)} or less they open by no more than that.`,
    );
  }
  const spent = rows.flatMap(({ zones }) => zones ?? []).filter(({ share }) => share >= 1).length;
  if (spent) notes.push(`The reduction has used up all of ${plural(spent, 'tolerance zone')}: choose a smaller tolerance.`);
  return notes;
}
