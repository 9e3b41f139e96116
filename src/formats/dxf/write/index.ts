/** A model → a DXF file: the file that it was read from with the changes put in, or its curves in a blank drawing. */
import { InputError } from '../../../errors.js';
import { determinant } from '../../../geometry/transform.js';
import type { Model } from '../../../model/model.js';
import { placements } from '../../../model/placement.js';
import { isDrawing } from '../../../model/records.js';
import { plural } from '../../../model/wording.js';
import { writtenAnew } from '../../exchange/patching.js';
import type { Written } from '../../format.js';
import { readDxf, type DxfOrigin } from '../read/index.js';
import { isWritable, leftOutNotes, type Addition } from './additions.js';
import { blankDrawing } from './blank.js';
import { isPatchable, patchDxf } from './patch.js';

/** An INSERT cannot shear, and many machines read no blocks, so each placement is a copy. */
function additionsOf(model: Model): Addition[] {
  return placements(model).flatMap(({ object, transform, instances }) => {
    if (!isWritable(object) || isDrawing(object) || !determinant(transform)) return [];
    if (!instances.length) return { object };
    // As in a block, what is on the layer 0 takes its instance's.
    const layer = [object, ...instances.toReversed()].find((own) => own.layer !== undefined && own.layer !== '0')?.layer;
    return {
      object: { ...object, block: undefined, layer, hidden: [object, ...instances].some(({ hidden }) => hidden) },
      applied: transform,
    };
  });
}

export function writeDxf(model: Model): Written {
  const origin = model.origin?.format === 'dxf' ? (model.origin as DxfOrigin) : undefined;
  if (origin && isPatchable(model, origin)) return patchDxf(model, origin);
  const additions = additionsOf(model);
  if (!additions.length) throw new InputError('only curves and points are written to DXF, and the model has none: write STEP for surfaces');
  const blank = readDxf(blankDrawing(model.units, model.layers?.find(({ path }) => path === '0')?.color));
  const patched = patchDxf(model, blank.origin as DxfOrigin, additions);
  const written = new Set(additions.map(({ object }) => object.id));
  const left = model.objects.filter(({ id, geometry }) => !written.has(id) && geometry.type !== 'instance');
  const counts: [number, string, string][] = [
    [additions.filter(({ applied }) => applied).length, 'object', 'Blocks were exploded into'],
    [additions.filter(({ object }) => object.name).length, 'object', 'DXF has no place for the names of'],
  ];
  const notes = [
    ...writtenAnew(origin),
    ...patched.notes,
    ...leftOutNotes(left, (object) => (isDrawing(object) ? 'drawing' : isWritable(object) ? 'unplaced object' : undefined)),
    ...counts.flatMap(([count, noun, text]) => (count ? `${text} ${plural(count, noun)}.` : [])),
  ];
  return { bytes: patched.bytes, notes };
}
