/** The library: read a model, run an operation, write the result. The mathematics underneath is in `tolband/kernel`. */
export { InputError } from './errors.js';

export { readModel, writeModel } from './formats/index.js';
export type { ReadOptions, WriteOptions, Written } from './formats/format.js';
export { renderHtmlReport, type HtmlReport } from './formats/html/index.js';
export { parseModel, stringifyModel } from './formats/json/index.js';
export { readPoints, writeDeviations, type PointsOptions } from './formats/points/index.js';
export { parseTolerances } from './formats/tolerances.js';

export { annotate, type AnnotateOptions, type AnnotateReport, type AnnotateRow } from './operations/annotate/index.js';
export { check, type CheckOptions } from './operations/check/index.js';
export { checkForm, type FormOptions } from './operations/check/form.js';
export type { CheckOutcome } from './operations/check/results.js';
export { convert } from './operations/convert.js';
export { enclose, type EncloseOptions, type EncloseReport, type EncloseRow } from './operations/enclose.js';
export {
  fill,
  type FillOptions,
  type FillReport,
  type FillRow,
  type HoleRow,
  type HolesOptions,
  type HolesReport,
  type HolesRow,
} from './operations/fill/index.js';
export { inspect, type InspectOptions, type InspectReport, type InspectRow } from './operations/inspect.js';
export { reduce, type ReduceOptions, type ReduceReport, type ReduceRow } from './operations/reduce/index.js';
export { verify, type VerifyOptions, type VerifyReport, type VerifyRow } from './operations/verify/index.js';

export { readBands, type Band, type BandNets } from './model/bands.js';
export { bandNets } from './operations/annotate/attach.js';
export { tessellate, tessellateCurve, type FaceMesh, type MeshOptions, type Polyline, type Tessellation } from './mesh/index.js';
export { addRenderMeshes } from './operations/shared/render-meshes.js';

export type * from './geometry/types.js';
export type { CalloutSpec } from './model/callout-spec.js';
export type { Characteristic, CheckReport, Coverage, Fit, Verdict } from './model/check-report.js';
export type { Deviations, Measured, MeasuredPoints } from './model/measured.js';
export type { Block, Foreign, Geometry, Instance, Label, Layer, Model, ModelObject } from './model/model.js';
export type { Outcome, Report, ReportRow } from './model/report.js';
export type { Length, Units } from './model/units.js';
export type { Callout } from './model/callout.js';
