import type { Model } from '../model/model.js';
import { createReport, rowFor, type Outcome } from '../model/report.js';
import { withReadingFault, type FormatOptions } from './shared/destination.js';

/** Lists the objects and changes nothing: the conversion itself is `readModel` and `writeModel`. */
export async function convert(model: Model, options: FormatOptions = {}): Promise<Outcome> {
  const rows = model.objects.map((object) => withReadingFault({ ...rowFor(object), status: 'unchanged' }, model, object, options));
  return { model, report: createReport('convert', model, rows) };
}
