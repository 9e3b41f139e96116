/** What `fill` says of its patch and its curves. */
import { InputError } from '../../errors.js';
import { netSize } from '../../geometry/spline/rational-form.js';
import { triangleIndices } from '../../geometry/triangle/net.js';
import type { Point } from '../../geometry/types.js';
import type { Design, DesignSettings } from '../../harmonic/design.js';
import { formatNumber, formatPoint } from '../../harmonic/boundary/edge.js';
import { patchResidual, residualFloor, type Shape } from '../../harmonic/measure.js';
import type { FillMethod } from '../../harmonic/methods.js';
import { patchCounts } from '../../harmonic/patch.js';
import type { Fault } from '../../harmonic/rim/joint.js';
import type { TrimmedPatch } from '../../harmonic/trimmed/patch.js';
import { describeObject } from '../../model/model.js';
import { rowFor, type Report, type ReportRow } from '../../model/report.js';
import type { Units } from '../../model/units.js';
import { formatBound, formatLength, plural } from '../../model/wording.js';
import { hybridConvergence } from '../../interval/hybrid/convergence.js';
import { largestOf, type Bound } from '../../proof/bound.js';
import type { CurveObject } from './inputs.js';
import type { JointFigures } from './verdict.js';

/** A curve. Its `bound` is on the Hausdorff distance between it and its sides of an untrimmed patch. */
export interface FillRow extends ReportRow, JointFigures {
  bound?: Bound;
  /** A `corner` is no longer than the tolerance. */
  role?: 'edge' | 'corner' | 'second-row';
  /** As in `j=0` or `u=1`. A lone curve has several. */
  sides?: string[];
  /** Whether one Bézier piece within the tolerance stands for it. */
  approximated?: boolean;
  /** The ids of the surfaces along it. */
  neighbours?: string[];
}

export interface FillFigures extends Omit<Shape, 'creaseAt'> {
  method: FillMethod;
  equation: 'harmonic' | 'biharmonic';
  domain: 'right-triangle' | 'equilateral-triangle' | 'square' | 'rectangle' | TrimmedPatch['domain'];
  /** Of a rectangle: its length along u over that along v. */
  aspect?: number;
  /** Of a trimmed patch: what was lowered. */
  energy?: TrimmedPatch['energy'];
  /** (∬ ‖ΔR‖² du dv)^½, or the same of Δ²R, by adaptive quadrature. It is a length. Of a trimmed patch, the root of its energy. */
  residual: number;
  /** Whether the residual is no more than rounding. */
  exact: boolean;
  /** `index` is [i, j] in the patch's `weights`. */
  weightsAtLimit: { index: [number, number]; weight: number }[];
  /** Those that were closed: the two curves' ids, where both now end, and how far apart they were. */
  gaps: { between: string[]; at: Point; width: number }[];
  /** Of the Hybrid method: the paper's distance d. */
  hybridDistance?: number;
}

export interface FillReport extends Report<FillRow>, FillFigures {
  /** In degrees. */
  angleTolerance: number;
  /** What is wrong with the best patch found, where, and the same in words. */
  faults: Fault[];
  reason?: string;
  /** What the verdict does not cover. */
  caveats: string[];
  /** Absent on a failure: nothing is then added. A `brep` is one trimmed face. */
  patch?: {
    id: string;
    layer: string;
    type: 'triangle' | 'surface' | 'brep';
    degree: number | readonly number[];
    rational: boolean;
    controlPoints: number;
  };
}

/** In degrees. Less than this is not worth a note. */
const VISIBLE_ANGLE = 0.1;

export function figuresOf(design: Design, shape: Shape, given: DesignSettings, curves: readonly CurveObject[]): FillFigures {
  const { patch, atLimit, gaps, aspect, hybridDistance } = design;
  const [settings, { area, maxMeanCurvature, folds, crease }] = [{ ...given, aspect }, shape];
  if (!(shape.area > 1e-10 * netSize(patch) ** 2)) throw new InputError('the curves lie on one line or on each other, and enclose no area');
  const residual = patchResidual(patch, settings);
  const [count, columns] = patchCounts(patch);
  const placeOf = (at: number): number[] =>
    patch.type === 'triangle' ? triangleIndices(count - 1)[at] : [Math.floor(at / columns), at % columns];
  return {
    method: settings.method,
    equation: settings.biharmonic ? 'biharmonic' : 'harmonic',
    domain: patch.type === 'surface' ? (aspect ? 'rectangle' : 'square') : settings.equilateral ? 'equilateral-triangle' : 'right-triangle',
    residual,
    exact: (design.exact ?? shape.crease < 1e-6) && residual <= 2 * residualFloor(patch, settings),
    area,
    maxMeanCurvature,
    folds,
    crease,
    ...(aspect && { aspect }),
    weightsAtLimit: atLimit.map((at) => ({ index: placeOf(at).slice(0, 2) as [number, number], weight: patch.weights![at] })),
    gaps: gaps.map(({ between, at, width }) => ({ between: between.map((source) => curves[source].id), at, width })),
    ...(hybridDistance !== undefined && { hybridDistance }),
  };
}

export function edgeRows(design: Design, { tolerance, method }: DesignSettings, curves: readonly CurveObject[], units: Units): FillRow[] {
  return curves.map((object, source) => {
    const sides = design.sides.filter((side) => side.source === source);
    const bound = largestOf(sides.map((side) => side.bound));
    const joined = sides.flatMap(({ neighbours }) => neighbours ?? []);
    const cause =
      method === 'exact'
        ? 'from degree 4, two edges do not in general allow an exactly harmonic patch. The direct method keeps both; a wider tolerance accepts the move'
        : 'the tolerance is too fine for the rounding at these coordinates';
    const reason = `the patch's edge would be up to ${formatBound(bound, units)} from it: ${cause}`;
    return {
      ...rowFor(object),
      ...(bound <= tolerance ? { status: 'unchanged' } : { status: 'failed', reason }),
      bound,
      role: 'edge',
      sides: sides.map(({ name }) => name),
      approximated: design.approximated.has(source),
      ...(joined.length > 0 && {
        neighbours: [...new Set(joined.flatMap(({ ids }) => ids))],
        angle: Math.max(...joined.map(({ angle }) => angle)),
      }),
    };
  });
}

/** All that was done to the curves, and all that may surprise in the patch. */
export function notesOn(
  design: Design,
  settings: DesignSettings,
  figures: FillFigures,
  objects: readonly FillRow[],
  curves: readonly CurveObject[],
  units: Units,
): string[] {
  const { patch, layout, sides, gaps, weights } = design;
  const { weightsAtLimit, folds, crease } = figures;
  const passes = objects.every(({ status }) => status !== 'failed');
  const notes: string[] = [];
  const tell = (condition: unknown, note: string): unknown => condition && notes.push(note);
  const rounding = residualFloor(patch, {});

  for (const { between, at, width } of gaps.filter((gap) => gap.width > rounding)) {
    const names = [...new Set(between)].map((source) => describeObject(curves[source])).join(' and ');
    notes.push(
      `A gap of ${formatLength(width, units)} between the ends of ${names} was closed: ` +
        `the patch's corner is halfway, at ${formatPoint(at)}.`,
    );
  }
  curves.forEach((curve, source) => {
    const { bound = 0, approximated } = objects[source];
    const [name, moved] = [describeObject(curve), formatBound(bound, units)];
    const explained = gaps.some(({ between, width }) => between.includes(source) && width >= bound - rounding);
    tell(approximated, `The patch's edge along ${name} is one Bézier span, proved to be within ${moved} of it.`);
    tell(!approximated && !explained && bound > rounding && passes, `The patch's edge along ${name} was moved, by at most ${moved}.`);
    tell('radii' in curve.geometry && curve.geometry.radii, `The centre of ${name} was used, without its radii.`);
  });
  tell(weights === 'scaled', "The curves' weights disagreed at a corner, and were scaled. That changes no shape.");
  tell(
    weights === 'reparametrised',
    "The curves' weights disagreed at a corner, so the edges were reparametrised to end weights of 1. That changes no shape.",
  );
  tell(
    layout.includes('collapsed'),
    'A curve has several spans, so the patch is a NURBS surface with one side collapsed to a corner, which keeps the curves exactly. ' +
      (settings.approximate ? 'No single span was found within the tolerance.' : 'Given a tolerance, fill tries for a triangle.'),
  );

  const polynomialPair =
    layout.length === 3 && layout[2] === 'free' && layout.every((edge) => typeof edge === 'string' || !edge.net.weights);
  tell(
    polynomialPair && !figures.exact && settings.method === 'direct' && !settings.biharmonic && !settings.equilateral,
    'From degree 4, two edges do not in general allow an exactly harmonic patch, and none was found for these. ' +
      'Both were kept, and the residual made least.',
  );
  const bare = [...new Set(sides.filter(({ secondRow }) => !secondRow).map(({ source }) => describeObject(curves[source])))];
  tell(
    settings.biharmonic && settings.method === 'direct' && !settings.neighbours?.length && bare.length,
    `No second row was given or found for ${bare.join(', ')}, so the slope there was left free.`,
  );
  tell(
    settings.method === 'hybrid' && layout.some((edge) => typeof edge !== 'string' && !hybridConvergence(edge.net).converges),
    'The Hybrid polynomials of an edge with these weights do not converge, so the Hybrid patch may be far from harmonic.',
  );
  tell(
    weightsAtLimit.length,
    `${plural(weightsAtLimit.length, 'weight')} reached the limit: a wider limit or a higher degree may lower the residual.`,
  );
  const decimals = Math.max(0, 3 - Math.floor(Math.log10(netSize(patch))));
  tell(folds.length, `The patch folds over near ${folds.map((fold) => formatPoint(fold, decimals)).join(', ')}.`);
  tell(crease > VISIBLE_ANGLE, `The patch has a crease of up to ${formatNumber(crease)}°, which starts at a joint in a curve.`);
  return notes;
}
