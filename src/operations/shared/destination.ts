/** What depends on the format that a result is written in. */
import { exchangeName, kindOf } from '../../file-kinds.js';
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import type { ReportRow } from '../../model/report.js';

export interface FormatOptions {
  /** The extension of the file that the result is for, such as `step` or `3dm`. Without it, the result suits any format. */
  format?: string;
}

/** Whether the result is for STEP or its like. */
export const isForExchange = ({ format }: FormatOptions): boolean => !!exchangeName(kindOf(format));

/** Whether the result is for the exchange format that the model was read from, and so for a patch of that file. */
export const isForPatch = ({ origin }: Model, options: FormatOptions): boolean =>
  isForExchange(options) && kindOf(options.format) === origin?.format;

/** A face that could not be trimmed is lost only when its object leaves the file that it was read from. */
export function withReadingFault<Row extends ReportRow>(row: Row, model: Model, object: ModelObject, options: FormatOptions): Row {
  const reason = options.format !== undefined && !isForPatch(model, options) && storedOf(model, object)?.fault;
  return reason ? { ...row, status: 'failed', reason } : row;
}
