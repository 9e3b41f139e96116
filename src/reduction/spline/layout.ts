/** One direction of a candidate: its knots, where it is sampled, and what it must interpolate. */
import { Stations } from './stencil.js';

/** A knot that stays where it is. */
export interface Anchor {
  readonly t: number;
  readonly multiplicity: number;
  /** At an end or a kink: the value and this many derivatives are interpolated on each side. */
  readonly held?: number;
}

/** What a direction must do, whatever its free knots. */
export interface Axis {
  readonly degree: number;
  /** From the start of the domain to its end. Between two of them lies a stretch. */
  readonly anchors: readonly Anchor[];
  readonly closed: boolean;
  readonly probes: readonly number[];
  /** Where the prover found what the samples had missed. */
  readonly witnesses: readonly number[];
}

/** The breaks of each stretch, with both its anchors. */
export type Breaks = readonly (readonly number[])[];

/** The coefficient on a held anchor, and the stations of its two sides (−1 past an end of the domain). */
export interface Hold {
  readonly coefficient: number;
  readonly order: number;
  readonly before: number;
  readonly after: number;
}

export interface Layout {
  readonly degree: number;
  readonly knots: Float64Array;
  readonly stations: Stations;
  /** Of each station in the least squares. Derivatives have none. */
  readonly weights: readonly number[];
  /** Span i is judged on the stations from extents[2i] to extents[2i + 1]. */
  readonly extents: readonly number[];
  readonly holds: readonly Hold[];
}

/**
 * A cubic's error peaks at knots and half way between them, with opposite signs. Least squares on those alone
 * would level the two peaks, as the best approximation does, so the samples between them count for less.
 */
const BETWEEN_PEAKS = 0.3;

function knotsOf({ degree, anchors }: Axis, breaks: Breaks): Float64Array {
  const knots: number[] = [];
  for (let i = 0; i < anchors.length; i++) {
    for (let copy = 0; copy < (i === 0 || i === breaks.length ? degree + 1 : anchors[i].multiplicity); copy++) knots.push(anchors[i].t);
    for (let k = 1; i < breaks.length && k < breaks[i].length - 1; k++) knots.push(breaks[i][k]);
  }
  return new Float64Array(knots);
}

export function layOut(axis: Axis, breaks: Breaks): Layout {
  const { degree, anchors, probes, witnesses } = axis;
  const stations = new Stations();
  const weights: number[] = [], extents: number[] = [], holds: Hold[] = [];
  const steps = Math.max(4, 2 * Math.ceil((degree + 1) / 2));
  let probe = 0, witness = 0, coefficient = 0;
  const add = (t: number, weight: number, order: number, fromLeft: boolean): number => {
    for (let k = 0; k <= order; k++) weights.push(k ? 0 : weight);
    return stations.add(t, order, fromLeft);
  };

  const addInside = (from: number, to: number): void => {
    while (probe < probes.length && probes[probe] <= from) probe++;
    const [firstProbe, firstWitness] = [probe, witness];
    while (probe < probes.length && probes[probe] < to) probe++;
    while (witness < witnesses.length && witnesses[witness] < to) witness++;
    const crowded = probe - firstProbe >= steps;
    if (!crowded && witness === firstWitness) {
      for (let k = 1; k < steps; k++) add(from + ((to - from) * k) / steps, k % 2 && degree === 3 ? BETWEEN_PEAKS : 1, 0, false);
      return;
    }
    const inside = witnesses.slice(firstWitness, witness).concat(crowded ? probes.slice(firstProbe, probe) : []);
    for (let k = 1; k < steps; k++) inside.push(from + ((to - from) * k) / steps);
    inside.sort((a, b) => a - b);
    for (let k = 0; k < inside.length; k++) {
      const reach = (k + 1 < inside.length ? inside[k + 1] : to) - (k ? inside[k - 1] : from);
      add(inside[k], (0.3 * steps * reach) / (to - from), 0, inside[k] >= to);
    }
  };

  let start = add(anchors[0].t, 1, anchors[0].held!, false);
  holds.push({ coefficient, order: anchors[0].held!, before: -1, after: start });
  breaks.forEach((stretch, i) => {
    for (let k = 1; k < stretch.length; k++) {
      const anchor = k === stretch.length - 1 ? anchors[i + 1] : undefined;
      const held = anchor?.held;
      addInside(stretch[k - 1], stretch[k]);
      const end = add(stretch[k], 1, held ?? 0, held !== undefined);
      extents.push(start, end);
      const isLast = anchor !== undefined && i === breaks.length - 1;
      coefficient += isLast ? degree : (anchor?.multiplicity ?? 1);
      start = held === undefined ? end : isLast ? -1 : add(stretch[k], 1, held, false);
      if (held !== undefined) holds.push({ coefficient, order: held, before: end, after: start });
    }
  });
  return { degree, knots: knotsOf(axis, breaks), stations, weights, extents, holds };
}
