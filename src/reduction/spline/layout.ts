/** One direction of a candidate: its knots, where it is sampled, and what it must interpolate. */
import type { Allocator } from '../../geometry/scratch.js';
import { Sites } from './stencil.js';

/** A knot that stays where it is. */
export interface Anchor {
  readonly t: number;
  readonly multiplicity: number;
  /** At an end or a kink: the value and this many derivatives are interpolated on each side. Elsewhere −1. */
  readonly held: number;
}

/** What a direction must do, whatever its free knots. */
export interface Axis {
  readonly degree: number;
  /** From the start of the domain to its end. Between two of them lies a stretch. */
  readonly anchors: readonly Anchor[];
  readonly closed: boolean;
  readonly probes: Float64Array;
  /** Where the prover found what the samples had missed. */
  readonly witnesses: Float64Array;
  /** Whether short spans count for more, so that a long neighbour's error does not spill into their slope. */
  readonly forSlopes?: boolean;
}

/** The breaks of each stretch, with both its anchors. */
export type Breaks = readonly (readonly number[])[];

/** The coefficient on a held anchor, and the sites of its two sides (−1 past an end of the domain). */
export interface Hold {
  readonly coefficient: number;
  readonly order: number;
  readonly before: number;
  readonly after: number;
}

/**
 * A cubic's error peaks at knots and half way between them, with opposite signs. Least squares on those alone
 * would level the two peaks, as the best approximation does, so the samples between them count for less.
 */
const BETWEEN_PEAKS = 0.3;

export class Layout {
  readonly degree: number;
  readonly knots: Float64Array;
  readonly sites: Sites;
  /** Of each site in the least squares. Derivatives have none. */
  readonly weights: Float64Array;
  /** Span i is judged on the sites from extents[2i] to extents[2i + 1]. */
  readonly extents: Int32Array;
  readonly holds: Hold[] = [];
  private readonly steps: number;
  private probe = 0;
  private witness = 0;

  constructor(
    private readonly axis: Axis,
    breaks: Breaks,
    memory: Allocator,
  ) {
    const { degree, anchors, probes, witnesses } = axis;
    let spans = 0,
      copies = 0;
    for (let i = 0; i < breaks.length; i++) spans += breaks[i].length - 1;
    for (let i = 0; i < anchors.length; i++) copies += anchors[i].multiplicity;
    this.degree = degree;
    this.steps = Math.max(4, (degree + 2) & ~1);
    const most = spans * this.steps + probes.length + witnesses.length + 2 * degree * anchors.length;
    this.sites = new Sites(most, memory);
    this.weights = memory.doubles(most);
    this.extents = memory.integers(2 * spans);
    this.knots = memory.doubles(copies + spans - breaks.length);
    this.lay(breaks);
    if (axis.forSlopes) this.favourShortSpans();
  }

  private favourShortSpans(): void {
    const { sites, weights, extents } = this;
    const whole = sites.t[sites.count - 1] - sites.t[0];
    for (let i = 0, before = NaN; i < extents.length; i += 2) {
      const factor = (whole / (sites.t[extents[i + 1]] - sites.t[extents[i]])) ** 2;
      for (let s = extents[i] + 1; s <= extents[i + 1]; s++) weights[s] *= factor;
      weights[extents[i]] = extents[i] === extents[i - 1] ? Math.sqrt(before * factor) : factor;
      before = factor;
    }
  }

  private lay(breaks: Breaks): void {
    const {
      axis: { anchors },
      knots,
      sites,
      weights,
      extents,
      degree,
    } = this;
    let start = sites.add(anchors[0].t, anchors[0].held);
    knots.fill(anchors[0].t);
    this.holds.push({ coefficient: 0, order: anchors[0].held, before: -1, after: start });
    for (let i = 0, span = 0, knot = degree + 1; i < breaks.length; i++) {
      const stretch = breaks[i];
      for (let k = 1; k < stretch.length; k++) {
        const isAnchor = k === stretch.length - 1;
        const held = isAnchor ? anchors[i + 1].held : -1;
        const coefficient = knot - 1;
        for (let copy = isAnchor ? anchors[i + 1].multiplicity : 1; copy > 0; copy--) knots[knot++] = stretch[k];
        this.sampleInside(coefficient);
        const end = sites.add(stretch[k], Math.max(held, 0), held >= 0);
        weights[start] = weights[end] = 1;
        extents[span++] = start;
        extents[span++] = start = end;
        if (held < 0) continue;
        start = knot === knots.length ? -1 : sites.add(stretch[k], held);
        this.holds.push({ coefficient, order: held, before: end, after: start });
      }
    }
  }

  /** Even steps across a span. If the source has finer detail there, its probes join them, weighted by the trapezium rule. */
  private sampleInside(span: number): void {
    const {
      axis: { probes, witnesses },
      sites,
      weights,
      steps,
    } = this;
    const from = this.knots[span],
      to = this.knots[span + 1];
    while (this.probe < probes.length && probes[this.probe] <= from) this.probe++;
    const firstProbe = this.probe,
      first = sites.count;
    while (this.probe < probes.length && probes[this.probe] < to) this.probe++;
    for (let k = 1; k < steps; k++) {
      sites.t[sites.count] = from + ((to - from) * k) / steps;
      weights[sites.count++] = k & 1 && this.degree === 3 ? BETWEEN_PEAKS : 1;
    }
    if (this.probe - firstProbe >= steps) for (let k = firstProbe; k < this.probe; k++) this.insert(probes, k, first);
    while (this.witness < witnesses.length && witnesses[this.witness] < to) this.insert(witnesses, this.witness++, first);
    if (sites.count - first < steps) return;
    for (let s = first; s < sites.count; s++) {
      weights[s] = (0.3 * steps * ((s + 1 < sites.count ? sites.t[s + 1] : to) - (s > first ? sites.t[s - 1] : from))) / (to - from);
    }
  }

  /** Adds a site among those from `first` on, in order. */
  private insert(places: Float64Array, index: number, first: number): void {
    const { t } = this.sites;
    let s = this.sites.count++;
    for (; s > first && t[s - 1] > places[index]; s--) t[s] = t[s - 1];
    t[s] = places[index];
  }
}
