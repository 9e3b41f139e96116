/** What depends on the format that a result is written in. */
import { type Model, type ModelObject, storedOf } from '../../model/model.js';
import type { ReportRow } from '../../model/report.js';

export interface FormatOptions {
  /** The extension of the file that the result is for, such as `step` or `3dm`. Without it, the result suits any format. */
  format?: string;
}

export const isForStep = ({ format }: FormatOptions): boolean => format !== undefined && /^\.?ste?p$/i.test(format);

/** A face that could not be trimmed is lost only when its object leaves the file that it was read from. */
export function withReadingFault<Row extends ReportRow>(row: Row, model: Model, object: ModelObject, options: FormatOptions): Row {
  const reason = options.format !== undefined && !isForStep(options) && storedOf(model, object)?.fault;
  return reason ? { ...row, status: 'failed', reason } : row;
}
