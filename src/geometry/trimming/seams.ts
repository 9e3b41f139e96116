/** Chooses where a closed surface is cut open, and brings a face's trims into that one period. */
import { groupBy } from '../../groups.js';
import { curvePoint } from '../evaluate.js';
import { spanSamples } from '../projection.js';
import { clamp, evenly } from '../range.js';
import type { Point, Range } from '../types.js';
import { distance } from '../vector.js';
import { Untrimmable, lineThrough, withCoordinate, type Chart, type Pole } from './charts/chart.js';
import { isAtPole } from './links.js';
import { boxOfChain, endOf, isStraight, probesOf, samplesOf, shifted, startOf, withEnds, type Chain, type Link } from './loops.js';
import type { FaceContext } from './skeleton.js';

const MOST_TURNS = 1000;
const TOO_MANY_TURNS = `it goes around its surface more than ${MOST_TURNS} times`;
const CANDIDATES = 16;
/** As a share of the period, however near in space: by a pole everything is near. */
const FURTHEST_SNAP = 0.02;

const modulo = (t: number, period: number): number => t - period * Math.floor(t / period);

/** The middle of a range of the parameter that no trim enters, and the face as little as may be. */
function gapIn(links: Chain, axis: number, period: number): number | undefined {
  const spans = links.map((link) => {
    const [low, high] = boxOfChain([link])[axis];
    const rise = (axis ? -1 : 1) * (endOf(link)[1 - axis] - startOf(link)[1 - axis]);
    return { low: modulo(low, period), high: modulo(low, period) + high - low, rise };
  });
  let reached = spans.reduce((most, { high }) => Math.max(most, high - period), -Infinity);
  // The face is on the left of each trim, so this is its width across the gap, but for a constant.
  let width = 0;
  let best: { at: number; width: number } | undefined;
  for (const { low, high, rise } of spans.sort((a, b) => a.low - b.low)) {
    if (low - reached > 1e-4 * period && (!best || width < best.width)) best = { at: (low + reached) / 2, width };
    reached = Math.max(reached, high);
    width -= rise;
  }
  return best?.at;
}

/** Less for a seam that meets trims at their ends, and least for one that runs along them. */
function costOfSeam(links: Chain, axis: number, period: number, at: number): number {
  return links.reduce((cost, link) => {
    const turns = samplesOf(link).map((uv) => (uv[axis] - at) / period);
    const isOn = (turn: number): boolean => Math.abs(turn - Math.round(turn)) < 1e-6;
    if (turns.every((turn) => isOn(turn) && Math.abs(turn - turns[0]) < 0.5)) return cost - 1;
    const cells = turns.map((turn, i) => Math.floor(isOn(turn) ? turn + 1e-5 * Math.sign(turns[i ? i - 1 : 1] - turn) : turn));
    const crossings = cells.reduce((sum, cell, i) => sum + (i && Math.abs(cell - cells[i - 1])), 0);
    return cost + 3 * crossings + [turns[0], turns.at(-1)!].filter(isOn).length;
  }, 0);
}

/** One period of the parameter `axis`. `given` are the trims of the seams that the face came with. */
export function periodFor({ periods, domain, fixedSeams }: Chart, axis: number, links: Chain, given: Chain): Range {
  const period = periods[axis];
  if (fixedSeams[axis] || !links.length) return domain[axis];
  const seam = given.find((link) => samplesOf(link).every((uv) => Math.abs(uv[axis] - startOf(link)[axis]) < FURTHEST_SNAP * period));
  let at = seam ? startOf(seam)[axis] : gapIn(links, axis, period);
  if (at === undefined) {
    const corners = links.filter((_, i) => i % Math.ceil(links.length / CANDIDATES) === 0).map((link) => startOf(link)[axis]);
    const candidates = [...corners, ...evenly([corners[0], corners[0] + period], CANDIDATES + 1).slice(1, -1)];
    const costs = candidates.map((candidate) => costOfSeam(links, axis, period, candidate));
    at = candidates[costs.indexOf(Math.min(...costs))];
  }
  const [low] = domain[axis];
  const start = Math.abs(modulo(at - low + period / 2, period) - period / 2) < 1e-9 * period ? low : low + modulo(at - low, period);
  return start === low ? domain[axis] : [start, start + period];
}

/** The lines, a period apart, along which a surface is cut. */
export class Seam {
  private readonly period: number;

  constructor(
    private readonly context: FaceContext,
    private readonly axis: number,
    private readonly range: Range,
    private readonly poles: readonly Pole[],
  ) {
    this.period = context.chart.periods[axis];
  }

  runsAlong(link: Link): boolean {
    const samples = samplesOf(link);
    const line = Math.round(this.turnsTo(samples[0]));
    return samples.every((uv) => Math.round(this.turnsTo(uv)) === line && this.isOn(uv, Math.min(link.slack, link.size / 4)));
  }

  /** The links in order, divided where they cross the seam, and each moved into the range. Ends on the seam are exactly on it. */
  cut(links: Chain): Link[] {
    const { chart, skeleton } = this.context;
    const onSeam = this.verticesOn(links);
    const [result, waiting]: Link[][] = [[], links.toReversed()];
    for (let crossings = 0; waiting.length;) {
      const [link, ...rest] = skeleton.linksOf(waiting.pop()!, chart);
      const { cell, crossing } = this.firstCell(link, onSeam);
      waiting.push(...rest.reverse());
      if (crossing === undefined) result.push(this.placed(link, cell, onSeam));
      else {
        if (++crossings > 2 * MOST_TURNS + links.length) throw new Untrimmable(TOO_MANY_TURNS);
        onSeam.add(skeleton.split(link.edge!, chart.point(curvePoint(link.curve, crossing))));
        waiting.push(...skeleton.linksOf(link, chart, crossing).reverse());
      }
    }
    return result;
  }

  /** A vertex may move onto the seam by the gaps at it, but not so far that a short edge is squashed. */
  private verticesOn(links: Chain): Set<number> {
    const along = new Set(links.filter((link) => this.runsAlong(link)));
    const ends = links.flatMap((link) => [startOf(link), endOf(link)].map((uv, end) => ({ link, uv, vertex: link.vertices[end] })));
    const groups = groupBy(ends, ({ uv, vertex }) => (isAtPole(uv, this.poles) ? [] : [vertex]));
    const on = [...groups].filter(([, met]) => {
      const slack = Math.min(Math.max(...met.map(({ link }) => link.slack)), ...met.map(({ link }) => link.size / 4));
      return met.some(({ link, uv }) => along.has(link) || this.isOn(uv, slack));
    });
    return new Set(on.map(([vertex]) => vertex));
  }

  private turnsTo(uv: Point): number {
    return (uv[this.axis] - this.range[0]) / this.period;
  }

  private isOn(uv: Point, slack: number): boolean {
    const { point } = this.context.chart;
    const turns = this.turnsTo(uv);
    const off = turns - Math.round(turns);
    if (Math.abs(off) < 1e-12 || Math.abs(off) > FURTHEST_SNAP) return Math.abs(off) < 1e-12;
    // Its own side of the seam, where the surface does not quite close.
    return distance(point(withCoordinate(uv, this.axis, this.range[off < 0 ? 1 : 0])), point(uv)) <= slack;
  }

  /** The period that a link starts in, unless it runs along the seam, and its parameter where it leaves that period. */
  private firstCell(link: Link, onSeam: ReadonlySet<number>): { cell?: number; crossing?: number } {
    const { curve, vertices, slack, size } = link;
    const turns = Math.abs(this.turnsTo(endOf(link)) - this.turnsTo(startOf(link)));
    if (turns > MOST_TURNS) throw new Untrimmable(TOO_MANY_TURNS);
    const probes = isStraight(link) ? spanSamples(curve, 4 + Math.ceil(2 * turns)) : probesOf(link);
    const clear = probes.filter((t, i) => {
      const uv = curvePoint(curve, t);
      if (i && i < probes.length - 1) return !this.isOn(uv, Math.min(slack, size / 8));
      return !onSeam.has(vertices[i && 1]) && !isAtPole(uv, this.poles);
    });
    const isPulledOn = isStraight(link) && turns < 0.5 && vertices.every((vertex) => onSeam.has(vertex));
    if (!clear.length || isPulledOn || this.runsAlong(link)) return {};
    const cellAt = (t: number): number => Math.floor(this.turnsTo(curvePoint(curve, t)));
    const cell = cellAt(clear[0]);
    const next = clear.findIndex((t) => cellAt(t) !== cell);
    if (next < 0) return { cell };
    let [low, high] = [clear[next - 1], clear[next]];
    for (let i = 0; i < 50; i++) [low, high] = cellAt((low + high) / 2) === cell ? [(low + high) / 2, high] : [low, (low + high) / 2];
    return { cell, crossing: low };
  }

  private placed(link: Link, cell: number | undefined, onSeam: ReadonlySet<number>): Link {
    const { axis, range } = this;
    if (cell === undefined) {
      // The face is on its left, which tells the side.
      const [from, to] = [startOf(link), endOf(link)];
      const side = range[to[1 - axis] > from[1 - axis] === (axis === 0) ? 1 : 0];
      return { ...link, curve: lineThrough(withCoordinate(from, axis, side), withCoordinate(to, axis, side)) };
    }
    const moved = cell ? shifted(link, withCoordinate([0, 0, 0], axis, -cell * this.period)) : link;
    const [start, end] = [startOf(moved), endOf(moved)].map((uv, i) =>
      withCoordinate(uv, axis, onSeam.has(link.vertices[i]) ? range[this.turnsTo(uv) < 0.5 ? 0 : 1] : clamp(uv[axis], range)),
    );
    return withEnds(moved, start, end);
  }
}
