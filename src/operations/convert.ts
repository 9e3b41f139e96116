import type { Model } from '../model/model.js';
import { createReport, rowFor, type Outcome } from '../model/report.js';

/** Lists the objects and changes nothing: the conversion itself is `readModel` and `writeModel`. */
export async function convert(model: Model): Promise<Outcome> {
  return {
    model,
    report: createReport(
      'convert',
      model,
      model.objects.map((object) => ({ ...rowFor(object), status: 'unchanged' })),
    ),
  };
}
