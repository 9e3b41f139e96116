/** The mathematics under tolband's commands, on plain nets. docs/methods.md maps each method and its source to its function. */
export { InputError } from './errors.js';
export { Unreachable } from './reduction/unreachable.js';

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
export { bezierCurve, bezierSurface } from './geometry/net.js';
export { bezierTriangle } from './geometry/bezier-shape.js';
export { triangleIndex, triangleToSurface } from './geometry/triangle.js';
export { curveDerivatives, curvePoint, surfaceDerivatives, surfacePoint, trianglePoint } from './geometry/evaluate.js';

// Proofs
export { prove, type Proof, type ProofOptions } from './proof/prover.js';
export { proveContainment, type Containment, type ContainmentOptions } from './proof/containment.js';

// Interval nets
export * as interval from './geometry/interval.js';
export type { Interval, Operand } from './geometry/interval.js';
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
} from './geometry/interval-net.js';
export { intervalBoundary } from './geometry/interval-boundary.js';
export { intervalShell, type Shell, type ShellOptions } from './geometry/interval-shell.js';
export { intervalToOffsets, offsetToIntervals, type Nested, type OffsetOptions } from './geometry/interval-offset.js';

// Taylor and Hybrid enclosures
export { taylorEnclosure, type PartialDerivatives } from './reduction/taylor.js';
export { centredOrder, hybridForm, type HybridForm, type HybridOrder } from './reduction/hybrid.js';
export { hybridEnclosure } from './reduction/hybrid-enclosure.js';
export { convergentParts, hybridConvergence, type Convergence } from './reduction/hybrid-convergence.js';

// Interval degree reduction
export { encloseFreeform, type BandMethod, type BandOptions, type BandPiece, type Enclosure } from './reduction/enclose-freeform.js';
export type { Keep } from './reduction/interval-lp.js';
export { isExactlyReducible } from './geometry/exact-degree.js';

// Multi-degree reduction
export { reduceChebyshev, reduceMinimax, type BezierReduction } from './reduction/reduce-bezier.js';
export { reduceToBezierPieces, type BezierPiecesOptions } from './reduction/bezier-pieces.js';
export type { Ends } from './reduction/chebyshev.js';
export type { PiecesMethod } from './reduction/pieces/reducer.js';
export type { Reduced } from './reduction/reduce-freeform.js';

// Patches
export { coonsPatch, hermitePatch, type CoonsSide, type CoonsSides } from './geometry/coons.js';
export { derivativePatch, normalPatch } from './geometry/derivative-patches.js';
export { fromBarycentric, toBarycentric, type Barycentric } from './geometry/barycentric.js';
export { elevateTriangle, quarterTriangle, subTriangle, triangleTangentPlane, type TangentPlane } from './geometry/triangle-operations.js';
export type { TriangleCorners } from './geometry/triangle-coefficients.js';
export { cubicSemicircle, hemispherePatch, quadraticArc, revolveRational, sphereOctantPatch } from './geometry/rational-revolution.js';

// Positivity and convexity
export { bezierPositivity, triangularPositivity } from './geometry/positivity.js';
export { convexityConditions, graphConvexity, triangularConvexity, type ConvexityConditions } from './geometry/convexity.js';
export type { Verdict } from './geometry/exact-bisection.js';

// Harmonic patches
export { biharmonicTriangle, harmonicTriangle, laplacianNet } from './harmonic/exact.js';
export { fairPatch, type FairOptions, type Faired } from './harmonic/fair.js';
export { hybridPatch, type HybridPatch, type HybridPatchOptions } from './harmonic/hybrid.js';
export { patchResidual } from './harmonic/measure.js';
export type { Equation } from './harmonic/jets.js';
export type { Patch } from './harmonic/patch.js';
