/** From curves as a designer drew them to a patch, with what was done to each curve on the way. */
import { InputError } from '../errors.js';
import { isBezier } from '../geometry/bezier/shape.js';
import { rationalForm, reverseForm, roughLength } from '../geometry/spline/rational-form.js';
import type { Bound } from '../proof/bound.js';
import { joinEdges, reconcileWeights, type Gap, type Reconciled } from './boundary/chain.js';
import { edgeDeviation, formatNumber, type Edge } from './boundary/edge.js';
import { FILL_LIMITS } from './solve/fair.js';
import type { Layout } from './frame.js';
import { METHODS, type FillMethod, type Filled, type Settings } from './methods.js';
import { approximateEdge, simplestEdge } from './boundary/single-span.js';
import { SIDE_NAMES, sideCurve, withoutIdleWeights } from './patch.js';
import { sidesOf, type NamedCurve } from './boundary/sides.js';
import { contactAngle } from './tangency/neighbour-rows.js';

export interface DesignSettings extends Settings {
  method: FillMethod;
  /** Whether an edge may be replaced by one Bézier piece within the tolerance. */
  approximate: boolean;
  /** Two curves are the edges j = 0 and i = 0. */
  rightAngle?: boolean;
}

interface PlacedSide {
  /** Which of the curves lies on it. */
  source: number;
  name: string;
  /** Proved: the Hausdorff distance between the side and its part of the curve. */
  bound: Bound;
  secondRow: boolean;
  /** With the largest angle in degrees found between their tangent planes and the patch's. */
  neighbours?: { ids: string[]; angle: number };
}

export interface Design extends Filled {
  sides: PlacedSide[];
  gaps: Gap[];
  /** Of the domain, if that is a long rectangle. */
  aspect?: number;
  weights: Reconciled;
  /** The curves that were replaced within the tolerance. */
  approximated: Set<number>;
}

/** Four sides make a strip if two are this many times as long as the others. */
const LONG = 2;

function edgesOf(curves: readonly NamedCurve[], { tolerance, degree }: Settings): Edge[] {
  return sidesOf(curves, tolerance).map(({ curve, source, label }) => {
    const form = rationalForm(curve, degree);
    const [count, most] = [form.net.points.length / 3, FILL_LIMITS.edgePoints];
    if (count > most) throw new InputError(`${label} has ${count} control points, and the limit for an edge is ${most}`);
    return simplestEdge({ ...form, net: withoutIdleWeights(form.net), source, label }, degree);
  });
}

/** A triangle needs every edge in one piece. If one will not go, all are kept, but for those above the degree asked for. */
function approximated(chain: readonly Edge[], { approximate, tolerance, degree = Infinity }: DesignSettings): readonly Edge[] {
  const needed = ({ net }: Edge): boolean => net.degree > degree;
  const pieces = chain.map((edge) =>
    approximate && (chain.length < 4 || needed(edge)) ? approximateEdge(edge, tolerance, degree) : undefined,
  );
  if (pieces.every((piece) => piece !== undefined)) return pieces;
  return chain.map((edge, i) => {
    const result = needed(edge) ? pieces[i] : edge;
    if (result) return result;
    const remedy = approximate
      ? `no single span of that degree was found within ${formatNumber(tolerance)} of it`
      : 'no tolerance was given for moving it';
    throw new InputError(`${edge.label} needs degree ${edge.net.degree}, which is more than the ${degree} asked for, and ${remedy}`);
  });
}

/** The right angle or the collapsed side can be at any of three corners, so all are tried. */
function layoutsOf(chain: readonly Edge[], { rightAngle, equilateral }: DesignSettings): Layout[] {
  const triangular = chain.length < 4 && chain.every(({ net }) => isBezier(net));
  if (equilateral && !triangular) throw new InputError('an equilateral domain needs two or three curves of one span each');
  if (rightAngle && (chain.length > 2 || !triangular)) {
    throw new InputError('the right angle can be chosen only for two curves of one span each');
  }
  if (chain.length === 4) return [chain];
  if (rightAngle) return [[reverseForm(chain[0]), 'free', reverseForm(chain[1])]];
  const turns = chain.length === 2 ? [[...chain, 'free' as const]] : chain.map((_, i) => [...chain.slice(i), ...chain.slice(0, i)]);
  if (triangular) return equilateral ? turns.slice(0, 1) : turns;
  return turns.map(([first, ...rest]) => [first, 'collapsed', ...rest]);
}

/** Over a square, the ends of a long strip would shape all of it. */
function aspectOf(chain: readonly Edge[], { method, secondRows }: DesignSettings): number | undefined {
  if (chain.length < 4 || method !== 'direct' || secondRows?.length) return undefined;
  const [a, b, c, d] = chain.map(({ net }) => roughLength(net));
  const aspect = (a + c) / (b + d);
  return Math.max(aspect, 1 / aspect) > LONG ? aspect : undefined;
}

export function designPatch(curves: readonly NamedCurve[], settings: DesignSettings): Design {
  const { chain: joined, gaps } = joinEdges(edgesOf(curves, settings), settings.tolerance);
  const pieces = approximated(joined, settings);
  const { chain, how } = reconcileWeights(pieces);
  const aspect = aspectOf(chain, settings);
  const filled = layoutsOf(chain, settings)
    .map((layout) => METHODS[settings.method](layout, { ...settings, aspect }))
    .reduce((best, other) => (other.cost < best.cost * (1 - 1e-6) ? other : best));
  const { patch, layout, rows, contacts } = filled;
  const sides = layout.flatMap((edge, side): PlacedSide[] => {
    if (typeof edge === 'string') return [];
    const bound = edgeDeviation(side < 2 ? edge : reverseForm(edge), sideCurve(patch, side), settings.tolerance);
    const contact = contacts.find((other) => other.side === side);
    const neighbours = contact && { ids: contact.neighbours, angle: contactAngle(patch, contact) };
    return [{ source: edge.source, name: SIDE_NAMES[patch.type][side], bound, secondRow: rows[side] === 2, neighbours }];
  });
  return {
    ...filled,
    sides,
    gaps,
    aspect,
    weights: how,
    approximated: new Set(pieces.filter((edge, i) => edge !== joined[i]).map(({ source }) => source)),
  };
}
