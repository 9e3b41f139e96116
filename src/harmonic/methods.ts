/** Each way of filling one layout of edges. */
import { InputError } from '../errors.js';
import { coonsPatch } from '../geometry/patches/coons.js';
import { reverseCurve } from '../geometry/spline/rational-form.js';
import type { Triangle } from '../geometry/types.js';
import type { Edge } from './boundary/edge.js';
import { biharmonicTriangle, harmonicTriangle } from './solve/exact.js';
import { fairPatch, refuseLargePatch } from './solve/fair.js';
import { frameOf, type Frame, type Layout } from './frame.js';
import { withGivenRow } from './tangency/given-rows.js';
import { hybridPatch } from './solve/hybrid.js';
import type { Equation } from './solve/jets.js';
import { elevatePatch, patchCounts, patchDegrees, patchSpans, type Patch } from './patch.js';
import type { Neighbour } from './tangency/borders.js';
import type { NamedCurve } from './boundary/sides.js';
import { findContacts, withTangentRows, type Contact } from './tangency/neighbour-rows.js';

export interface Settings extends Equation {
  /** How far apart points may be that should be one. */
  tolerance: number;
  degree?: number;
  weightLimit?: number;
  secondRows?: readonly NamedCurve[];
  neighbours?: readonly Neighbour[];
  /** In degrees. A neighbour that the curves leave more steeply than this meets the patch at a sharp edge, and is passed over. */
  sharpAngle?: number;
}

export interface Filled extends Frame {
  /** Chooses between layouts: the less the better. */
  cost: number;
  /** Of the direct method, which also sees jumps at knots: whether the patch solves its equation. */
  exact?: boolean;
  atLimit: number[];
  contacts: Contact[];
  /** Of the Hybrid method: the paper's d. */
  hybridDistance?: number;
}

/** Lines and conics leave a closed patch next to no inner points, so it is raised to this. */
const ROOMY_DEGREE = 4;
/** Two rows on every side leave a triangle its first inner point at this degree. */
const TANGENT_DEGREE = 6;
/** With this many control points along it, a direction has room at any degree but 1. */
const ROOMY_COUNT = 32;

function raise(patch: Patch, degrees: readonly number[]): Patch {
  const [own, counts, spans] = [patchDegrees(patch), patchCounts(patch), patchSpans(patch)];
  refuseLargePatch(
    degrees,
    counts.map((count, d) => count + Math.max(0, degrees[d] - own[d]) * spans[d].length),
  );
  return elevatePatch(patch, degrees);
}

const raiseAsAsked = (patch: Patch, { degree }: Settings): Patch => (degree ? raise(patch, [degree, degree]) : patch);

function frameWithRows(layout: Layout, { secondRows = [], tolerance }: Settings): Frame {
  return secondRows.reduce((frame, row) => withGivenRow(frame, row, tolerance), frameOf(layout));
}

function fairFrame(frame: Frame, settings: Settings, contacts: Contact[] = []): Filled {
  const { biharmonic, equilateral, aspect, weightLimit } = settings;
  return { ...frame, contacts, ...fairPatch(frame.patch, { rows: frame.rows, biharmonic, equilateral, aspect, weightLimit }) };
}

function direct(layout: Layout, settings: Settings): Filled {
  const { degree, neighbours = [], tolerance, sharpAngle = Infinity } = settings;
  const frame = frameWithRows(layout, settings);
  const [own, counts] = [patchDegrees(frame.patch), patchCounts(frame.patch)];
  const roomy = counts.map((count) => (count < ROOMY_COUNT ? ROOMY_DEGREE : 2));
  if (neighbours.length) {
    const degrees = own.map((least, d) => degree ?? Math.max(least, counts[d] > TANGENT_DEGREE ? roomy[d] : TANGENT_DEGREE));
    const raised = { ...frame, patch: raise(frame.patch, degrees) };
    // The edge may have been moved by the tolerance from a curve that is as far from its surface.
    const contacts = findContacts(raised, neighbours, 2 * tolerance).filter(({ mismatch }) => mismatch <= sharpAngle);
    if (contacts.length) return fairFrame(withTangentRows(raised, contacts), settings, contacts);
  }
  const asInPaper = layout.length === 3 && layout.includes('free') && !settings.biharmonic;
  const degrees = own.map((least, d) => degree ?? (least > 2 || asInPaper ? least : roomy[d]));
  if (degrees.every((wanted, d) => wanted === own[d])) return fairFrame(frame, settings);
  // Starting from the best patch of the lower degree, the residual can only fall.
  const lower = fairFrame(frame, settings);
  const unasked = degree === undefined && lower.exact && (!settings.biharmonic || Math.max(...own) === 1);
  return unasked ? lower : fairFrame({ ...frame, patch: raise(lower.patch, degrees) }, settings);
}

/** The paper's two cases: the edges j = 0 and k = 0, or for a biharmonic patch the rows i ≤ 1 and j ≤ 1. */
function paperFrame(method: string, layout: Layout, settings: Settings): Frame & { patch: Triangle } {
  const refuse = (what: string): never => {
    throw new InputError(`the ${method} method ${what}. The direct method has no such need`);
  };
  if (!layout.includes('free')) refuse('needs two curves that meet, and these close a hole');
  if (layout.length > 3) refuse('needs curves of one span each, or a tolerance within which one span can stand for them');
  if (settings.equilateral || settings.neighbours?.length) refuse('needs the right-angled domain, and takes nothing from neighbours');
  const frame = frameWithRows(layout, settings);
  if (frame.rows.join() !== (settings.biharmonic ? '2,0,2' : '1,1,0')) {
    refuse(`needs the curves ${settings.biharmonic ? 'at the right angle, each with a second row' : 'on the edges j = 0 and k = 0'}`);
  }
  return { ...frame, patch: raiseAsAsked(frame.patch, settings) as Triangle };
}

function exact(layout: Layout, settings: Settings): Filled {
  const frame = paperFrame('exact', layout, settings);
  if (frame.patch.weights) throw new InputError('the exact method needs polynomial curves, and these have weights: use direct or hybrid');
  // Theorem 3 leaves a point free for each that it moves. The direct method places those well.
  const patch = settings.biharmonic
    ? biharmonicTriangle(frame.patch)
    : harmonicTriangle(fairPatch(frame.patch, { rows: frame.rows }).patch);
  return { ...frame, patch, cost: 0, atLimit: [], contacts: [] };
}

function hybrid(layout: Layout, settings: Settings): Filled {
  const frame = paperFrame('hybrid', layout, settings);
  const given = elevatePatch(frame.patch, [2, 2]) as Triangle;
  const { patch, distance, atLimit } = hybridPatch(given, { biharmonic: settings.biharmonic, weightLimit: settings.weightLimit });
  return { ...frame, patch, cost: distance, atLimit, contacts: [], hybridDistance: distance };
}

function coons(layout: Layout, settings: Settings): Filled {
  if (layout.length < 4 || layout.some((side) => typeof side === 'string')) throw new InputError('a Coons patch needs four curves');
  if (settings.secondRows?.length || settings.neighbours?.length) {
    throw new InputError('a Coons patch takes no second rows: use the direct method');
  }
  const { rows } = frameOf(layout);
  const [v0, u1, v1, u0] = (layout as Edge[]).map(({ net }, side) => (side < 2 ? net : reverseCurve(net)));
  const patch = coonsPatch({ u0, u1, v0, v1 }, settings.tolerance);
  if (settings.degree && Math.max(...patch.degree) > settings.degree) {
    throw new InputError(`the Coons patch of these curves has degree ${patch.degree.join(' × ')}, which is more than ${settings.degree}`);
  }
  return { layout, rows, patch: raiseAsAsked(patch, settings), cost: 0, atLimit: [], contacts: [] };
}

export const METHODS = { direct, hybrid, exact, coons };
export type FillMethod = keyof typeof METHODS;
