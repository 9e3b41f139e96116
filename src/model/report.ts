import type { Model, ModelObject } from './model.js';
import type { Units } from './units.js';

export type Status = 'reduced' | 'unchanged' | 'skipped' | 'failed';

/** What every command says of an object. Each command adds its own fields. */
export interface ReportRow {
  id: string;
  name?: string;
  type: string;
  status: Status;
  /** Why it was skipped or failed. */
  reason?: string;
  /** Proved, in the model's units, as placed in the model. */
  bound?: number;
}

export interface Report<Row extends ReportRow = ReportRow> {
  format: 'tolband-report';
  version: 1;
  command: string;
  units: Units;
  tolerance?: number;
  /** False if the requirement is not met, which is exit status 1. */
  pass: boolean;
  objects: Row[];
  /** What the user should know: something dropped, assumed or left alone. */
  notes: string[];
}

/** What an operation returns. */
export interface Outcome<R extends Report = Report> {
  model: Model;
  report: R;
}

export interface Progress {
  /** Called as the work goes on. */
  onProgress?: (done: number, total: number) => void;
}

export function createReport<Row extends ReportRow>(command: string, model: Model, objects: Row[]): Report<Row> {
  const pass = objects.every((row) => row.status !== 'failed');
  return { format: 'tolband-report', version: 1, command, units: model.units, pass, objects, notes: [...(model.notes ?? [])] };
}

export function rowFor({ id, name, geometry }: ModelObject): Pick<ReportRow, 'id' | 'name' | 'type'> {
  return { id, ...(name && { name }), type: geometry.type === 'foreign' ? geometry.kind : geometry.type };
}
