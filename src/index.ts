/** The library: read a model, run an operation, write the result. The mathematics underneath is in `tolband/kernel`. */
export { InputError } from './errors.js';

export { readModel, writeModel } from './formats/index.js';
export type { ReadOptions, WriteOptions, Written } from './formats/format.js';
export { parseModel, stringifyModel } from './formats/json/index.js';

export { annotate, type AnnotateOptions, type AnnotateReport, type AnnotateRow } from './operations/annotate.js';
export { convert } from './operations/convert.js';
export { fill, type FillOptions, type FillReport, type FillRow } from './operations/fill.js';
export { inspect, type InspectOptions, type InspectReport, type InspectRow } from './operations/inspect.js';
export { reduce, type ReduceOptions, type ReduceReport, type ReduceRow } from './operations/reduce.js';
export { verify, type VerifyOptions, type VerifyReport, type VerifyRow } from './operations/verify.js';

export { readBands, type Band } from './model/bands.js';
export { parseTolerances } from './formats/tolerances.js';
export { bandNets } from './operations/attach-bands.js';
export { calloutIn } from './model/bands.js';
export { calloutLabel, zoneLimits, type Callout } from './tolerance/callout.js';

export type * from './geometry/types.js';
export type { Block, Foreign, Geometry, Instance, Label, Layer, Model, ModelObject } from './model/model.js';
export type { Outcome, Report, ReportRow } from './model/report.js';
export type { Length, Units } from './model/units.js';
