/** The library: read a model, run an operation, write the result. The mathematics underneath is in `tolband/kernel`. */
export { InputError } from './errors.js';

export { readModel, writeModel } from './formats/index.js';
export type { ReadOptions, WriteOptions, Written } from './formats/format.js';
export { parseModel, stringifyModel } from './formats/json/index.js';

export { convert } from './operations/convert.js';
export { inspect, type InspectOptions, type InspectReport, type InspectRow } from './operations/inspect.js';
export { reduce, type ReduceOptions, type ReduceReport, type ReduceRow } from './operations/reduce.js';
export { verify, type VerifyOptions, type VerifyReport, type VerifyRow } from './operations/verify.js';

export type * from './geometry/types.js';
export type { Block, Foreign, Geometry, Instance, Label, Layer, Model, ModelObject } from './model/model.js';
export type { Outcome, Report, ReportRow } from './model/report.js';
export type { Length, Units } from './model/units.js';
