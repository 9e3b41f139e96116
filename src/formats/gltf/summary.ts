/** What goes into a node's `extras`, which Blender shows as custom properties. It is flat, and never read as a record. */
import { InputError } from '../../errors.js';
import { LIMIT_KEY, calloutIn, readBands } from '../../model/bands.js';
import type { ModelObject } from '../../model/model.js';
import { partsOf } from '../../model/parts.js';
import { BOUND_KEY, DRAWING_KEY, recordedLength } from '../../model/records.js';
import { rowFor } from '../../model/report.js';
import type { Units } from '../../model/units.js';
import { formOf } from '../../geometry/spline/form.js';
import { calloutLabel } from '../../model/callout.js';

type Extras = Record<string, unknown>;

const isOwnKey = (key: string): boolean => key.startsWith('tolband.');

function bandLabels(object: ModelObject, units: Units): string {
  try {
    return readBands(object)
      .map((band) => calloutLabel(calloutIn(band, units)))
      .join('; ');
  } catch (error) {
    // A damaged record is carried all the same, and is for the commands that use it to refuse.
    if (error instanceof InputError) return 'unreadable';
    throw error;
  }
}

export function summaryOf(object: ModelObject, units: Units): Extras {
  const { id, layer, geometry, userText = {} } = object;
  const degree = partsOf(geometry).reduce((most, part) => Math.max(most, ...formOf(part).degrees), 0);
  const entries = Object.entries({
    ...Object.fromEntries(Object.entries(userText).filter(([key]) => !isOwnKey(key) || key === DRAWING_KEY || key === LIMIT_KEY)),
    'tolband.id': id,
    'tolband.type': rowFor(object).type,
    'tolband.layer': layer,
    'tolband.units': units,
    'tolband.degree': degree || undefined,
    [BOUND_KEY]: recordedLength(userText, BOUND_KEY),
    'tolband.callouts': bandLabels(object, units) || undefined,
    'tolband.text': geometry.type === 'label' ? geometry.text : undefined,
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** The extras with the summary in place of an earlier one. Whatever else they hold stays as it is. */
export function withSummary(extras: Extras | undefined, summary: Extras, earlier: ModelObject | undefined): Extras | undefined {
  // glTF allows any JSON here.
  if (extras && (typeof extras !== 'object' || Array.isArray(extras))) return extras;
  const stays = ([key, value]: [string, unknown]): boolean =>
    !isOwnKey(key) && (key in summary ? String(value) === summary[key] : earlier?.userText?.[key] !== value);
  const entries = Object.entries({ ...summary, ...Object.fromEntries(Object.entries(extras ?? {}).filter(stays)) });
  return entries.length ? Object.fromEntries(entries) : undefined;
}
