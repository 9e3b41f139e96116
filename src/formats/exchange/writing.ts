/** What the writers of new STEP and IGES files have in common. */
import { isFreeform } from '../../geometry/domain.js';
import { determinant } from '../../geometry/transform.js';
import { groupBy } from '../../groups.js';
import type { Model, ModelObject } from '../../model/model.js';
import { isIntervalNet } from '../../model/parts.js';
import { isDrawing } from '../../model/records.js';
import { metresPer } from '../../model/units.js';
import { plural } from '../../model/wording.js';

/** In metres, for a model that states no tolerance. */
const ASSUMED_TOLERANCE = 1e-6;

export const toleranceToState = ({ tolerance, units }: Model): number => tolerance ?? ASSUMED_TOLERANCE / (metresPer(units) ?? 1e-3);

/** Why the file does not get an object, as a noun. */
export function leftOutAs(object: ModelObject): string | undefined {
  const { geometry } = object;
  if (isDrawing(object)) return 'drawing';
  if (geometry.type === 'brep') return geometry.defect ? 'invalid Brep' : geometry.faces.length ? undefined : 'empty Brep';
  if (geometry.type === 'points') return geometry.points.length ? undefined : 'empty point cloud';
  if (geometry.type === 'instance') return determinant(geometry.transform) ? undefined : 'flattened instance';
  return isFreeform(geometry) ? undefined : `${geometry.type === 'foreign' ? geometry.kind : geometry.type} object`;
}

/** What a file of the named format lacks, if it has only these objects. */
export function lossNotes({ objects, units }: Model, written: ReadonlySet<ModelObject>, format: string): string[] {
  const leftOut = groupBy(objects, (object) =>
    written.has(object)
      ? []
      : [
          leftOutAs(object) ??
            (object.geometry.type === 'instance' && object.block === undefined ? 'empty instance' : 'unplaced block object'),
        ],
  );
  const nets = [...written].filter(({ geometry }) => isIntervalNet(geometry)).length;
  return [
    leftOut.size && `Left out of the ${format} file: ${[...leftOut].map(([noun, { length }]) => plural(length, noun)).join(', ')}.`,
    nets && `${format} holds no radii, so only the centres of ${plural(nets, 'interval net')} are written.`,
    written.size && units === 'none' && `The model has no units, and ${format} needs one: it is written as mm.`,
  ].filter((note) => typeof note === 'string');
}
