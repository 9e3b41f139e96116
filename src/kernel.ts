/** The mathematics under tolband's commands, on plain nets. docs/methods.md maps each method and its source to its function. */
export { InputError, Unreachable } from './errors.js';

// Nets
export type {
  Arc,
  ControlNet,
  Curve,
  Freeform,
  Net,
  NurbsCurve,
  NurbsSurface,
  Point,
  PolyCurve,
  Range,
  Revolution,
  SumSurface,
  Surface,
  Triangle,
} from './geometry/types.js';
export { bezierCurve, bezierSurface } from './geometry/spline/net.js';
export { bezierTriangle } from './geometry/bezier/shape.js';
export { triangleIndex, triangleToSurface } from './geometry/triangle/net.js';
export { curveDerivatives, curvePoint, surfaceDerivatives, surfacePoint, trianglePoint } from './geometry/evaluate.js';

// Proofs
export { prove, type Proof, type ProofOptions } from './proof/prover.js';
export { proveContainment, type Containment, type ContainmentOptions } from './proof/containment.js';

// Interval nets
export * as interval from './interval/arithmetic.js';
export type { Interval, Operand } from './interval/arithmetic.js';
export {
  centreForm,
  controlIntervals,
  elevateInterval,
  evaluateInterval,
  greatestWidth,
  intervalSpans,
  subdivideInterval,
  thickness,
  withRadii,
  type IntervalPoint,
} from './interval/net.js';
export { intervalBoundary } from './interval/boundary/curve.js';
export { intervalShell, type Shell, type ShellOptions } from './interval/boundary/shell.js';
export { intervalToOffsets, offsetToIntervals, type Nested, type OffsetOptions } from './interval/offset.js';

// Taylor and Hybrid enclosures
export { taylorEnclosure, type PartialDerivatives } from './interval/taylor.js';
export { centredOrder, hybridForm, type HybridForm, type HybridOrder } from './interval/hybrid/form.js';
export { hybridEnclosure } from './interval/hybrid/enclosure.js';
export { convergentParts, hybridConvergence, type Convergence } from './interval/hybrid/convergence.js';

// Interval degree reduction
export { encloseFreeform, type BandMethod, type BandOptions, type BandPiece, type Enclosure } from './interval/enclose/freeform.js';
export type { Keep } from './interval/enclose/lp-method.js';
export { isExactlyReducible } from './geometry/bezier/exact-degree.js';

// Multi-degree reduction
export { reduceChebyshev, reduceMinimax, type BezierReduction } from './reduction/bezier/reduce.js';
export { reduceToBezierPieces, type BezierPiecesOptions } from './reduction/pieces/reduce.js';
export type { Ends } from './reduction/bezier/chebyshev.js';
export type { PiecesMethod } from './reduction/pieces/reducer.js';
export type { Reduced } from './reduction/goal.js';

// Patches
export { coonsPatch, hermitePatch, type CoonsSide, type CoonsSides } from './geometry/patches/coons.js';
export { derivativePatch, normalPatch } from './geometry/patches/derivatives.js';
export { fromBarycentric, toBarycentric, type Barycentric } from './geometry/triangle/barycentric.js';
export { elevateTriangle, quarterTriangle, subTriangle, triangleTangentPlane, type TangentPlane } from './geometry/triangle/operations.js';
export type { TriangleCorners } from './geometry/triangle/coefficients.js';
export {
  cubicSemicircle,
  hemispherePatch,
  quadraticArc,
  revolveRational,
  sphereOctantPatch,
} from './geometry/patches/rational-revolution.js';

// Positivity and convexity
export { bezierPositivity, triangularPositivity } from './geometry/bezier/positivity.js';
export { convexityConditions, graphConvexity, triangularConvexity, type ConvexityConditions } from './geometry/bezier/convexity.js';
export type { Verdict } from './geometry/bezier/exact-bisection.js';

// Harmonic patches
export { biharmonicTriangle, harmonicTriangle, laplacianNet } from './harmonic/solve/exact.js';
export { fairPatch, type FairOptions, type Faired } from './harmonic/solve/fair.js';
export { hybridPatch, type HybridPatch, type HybridPatchOptions } from './harmonic/solve/hybrid.js';
export { patchResidual } from './harmonic/measure.js';
export type { Equation } from './harmonic/solve/jets.js';
export type { Patch } from './harmonic/patch.js';
