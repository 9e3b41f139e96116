/** One face's trims, from its edges in space. docs/trimming.md describes the method. */
import { groupBy } from '../../groups.js';
import type { OrientedEdge } from '../exchange/types.js';
import { clamp } from '../range.js';
import type { Point, Range, Surface } from '../types.js';
import { distance } from '../vector.js';
import { Border } from './border.js';
import { Untrimmable, polesOf, type Chart, type Pole } from './charts/chart.js';
import { isAtPole, outlineOf } from './links.js';
import { alongPole, boxOfChain, encloses, endOf, signedArea, startOf, type Chain, type Link } from './loops.js';
import { oriented } from './orientation.js';
import { Seam, periodFor } from './seams.js';
import type { FaceContext } from './skeleton.js';

export { Untrimmable };

/** A face, or a part of one between seams. Its outer loop is first. */
export interface FacePart {
  surface: Surface;
  loops: Chain[];
}

/** A little more than the reach, within the limits. */
function boxAround(reach: readonly Range[], limits: readonly Range[]): Range[] {
  return reach.map(([low, high], axis) => {
    const margin = 0.02 * (high - low) + 1e-6 * (1 + Math.abs(low));
    return [clamp(low - margin, limits[axis]), clamp(high + margin, limits[axis])];
  });
}

/** The whole of a bounded surface, or the box that the points take up. */
export function untrimmedFace(context: FaceContext, points: readonly Point[]): FacePart {
  const { chart } = context;
  const feet = points.map((point) => chart.locate(point));
  const box = chart.domain.map((range, axis): Range => {
    if (range.every(Number.isFinite)) return range;
    return feet.reduce<Range>(([low, high], uv) => [Math.min(low, uv[axis]), Math.max(high, uv[axis])], [Infinity, -Infinity]);
  });
  if (!box.every(([low, high]) => high - low > 1e-9 * Math.abs(low))) throw new Untrimmable('a face has no end');
  return { surface: chart.over(box), loops: [new Border(context, box, polesOf(chart)).whole()] };
}

/** Joins links at their vertices, by choice in the order given. A run ends where `isStop`, or where it began. */
function runsOf(links: Chain, isStop: (uv: Point) => boolean): { open: Chain[]; loops: Chain[] } {
  const waiting = new Set(links.keys());
  const startingAt = groupBy(links.keys(), (i) => [links[i].vertices[0]]);
  const runFrom = (first: number): Link[] => {
    const run: Link[] = [];
    for (let at: number | undefined = first; at !== undefined;) {
      const link: Link = links[at];
      waiting.delete(at);
      run.push(link);
      if (isStop(endOf(link))) return run;
      const choices: number[] = (startingAt.get(link.vertices[1]) ?? []).filter((i) => waiting.has(i) && !isStop(startOf(links[i])));
      const isBack: boolean = link.vertices[1] === run[0].vertices[0] && !isStop(startOf(run[0]));
      if (isBack) return run;
      at = choices.includes(at + 1) ? at + 1 : choices[0];
    }
    throw new Untrimmable('the edges of a loop do not follow on from each other');
  };
  const runsFrom = (isFirst: (link: Link) => boolean): Chain[] =>
    links.flatMap((link, i) => (waiting.has(i) && isFirst(link) ? [runFrom(i)] : []));
  const [open, loops] = [runsFrom((link) => isStop(startOf(link))), runsFrom(() => true)];
  if (loops.some((loop) => isStop(endOf(loop.at(-1)!)))) throw new Untrimmable('the edges of a loop do not meet on its surface');
  return { open, loops };
}

/** With a trim along each pole that it passes, on a surface that has no seam. */
function bridged(chain: Chain, poles: readonly Pole[]): Link[] {
  return chain.flatMap((link, i) => {
    const [from, to] = [endOf(chain.at(i - 1)!), startOf(link)];
    return isAtPole(to, poles) && distance(from, to) > 1e-9 ? [alongPole(from, to, link.vertices[0]), link] : link;
  });
}

/** The links whose edge the face uses twice: its seams, and slits that join its loops. */
function doubledIn(links: Chain): Set<Link> {
  return new Set(
    [...groupBy(links, ({ edge }) => [edge]).values()].filter((uses) => uses.length === 2 && uses[0].reversed !== uses[1].reversed).flat(),
  );
}

interface Layout {
  outers: Chain[];
  holes: Chain[];
  limits: readonly Range[];
}

function byArea(loops: readonly Chain[]): Omit<Layout, 'limits'> {
  const sorted = groupBy(loops, (loop) => [signedArea(loop) >= 0]);
  return { outers: sorted.get(true) ?? [], holes: sorted.get(false) ?? [] };
}

function onOpenSurface({ domain }: Chart, chains: readonly Chain[], poles: readonly Pole[]): Layout {
  const loops = chains.flatMap((chain) => {
    const slits = doubledIn(chain);
    return slits.size
      ? runsOf(
          chain.filter((link) => !slits.has(link)),
          () => false,
        ).loops
      : [chain];
  });
  const all = loops.map((loop) => bridged(loop, poles));
  return { ...(all.length === 1 ? { outers: all, holes: [] } : byArea(all)), limits: domain };
}

function onClosedSurface(context: FaceContext, chains: readonly Chain[], poles: readonly Pole[]): Layout {
  const { chart } = context;
  const given = chains.flat();
  const doubled = doubledIn(given);
  const limits = chart.domain.map((range, axis) => (chart.periods[axis] ? periodFor(chart, axis, given, [...doubled]) : range));
  const seams = [0, 1].flatMap((axis) => (chart.periods[axis] ? new Seam(context, axis, limits[axis], poles) : []));
  // openNURBS allows an edge twice in a loop only on the border, so any other is dropped, and made anew there.
  const dropped = new Set([...doubled].filter((link) => !seams.some((seam) => seam.runsAlong(link))).map(({ edge }) => edge));
  const links = seams.reduce<Chain>(
    (all, seam) => seam.cut(all),
    given.filter(({ edge }) => !dropped.has(edge)),
  );

  // The border must stay clear of the trims where it is neither seam nor pole.
  const reach = boxOfChain(given);
  const box = limits.map((range, axis) => {
    const room = 1 + reach[axis][1] - reach[axis][0];
    const isShut = (end: number): boolean => chart.periods[axis] > 0 || poles.some((pole) => pole.axis === axis && pole.at === end);
    return range.map((end, i) => (isShut(end) ? end : reach[axis][i] + (i ? room : -room))) as Range;
  });
  const border = new Border(context, box, poles);
  const { open, loops } = runsOf(links, (uv) => border.sideAt(uv) !== undefined);
  const { outers, holes } = byArea(loops);
  if (open.length || outers.length) return { outers: [...border.join(open), ...outers], holes, limits };
  if (poles.length < 2 && seams.length < 2) throw new Untrimmable('its loops leave it open');
  return { outers: [border.whole()], holes, limits };
}

/** `turned` is the outer loop, if it had the face on its right. Several parts are the largest first. */
export function trimmedFace(context: FaceContext, uses: readonly (readonly OrientedEdge[])[]): { parts: FacePart[]; turned?: Chain } {
  const { chart, skeleton } = context;
  const outline = outlineOf(context, uses);
  const { chains, turned } = oriented(chart, outline);
  const { outers, holes, limits } = chart.periods.some(Boolean)
    ? onClosedSurface(context, chains, outline.poles)
    : onOpenSurface(chart, chains, outline.poles);
  if (!outers.length) throw new Untrimmable('it has no area');
  if (outers.length > 1 && !skeleton.maySplit) throw new Untrimmable('it is in several parts');
  if (outers.length > 1) outers.sort((a, b) => signedArea(b) - signedArea(a));
  const holesOf = groupBy(holes, (hole) => [(outers.length > 1 && outers.findLast((outer) => encloses(outer, hole))) || outers[0]]);
  const parts = outers.map((outer) => {
    const loops = [outer, ...(holesOf.get(outer) ?? [])];
    if (loops.some((loop) => loop.some(({ vertices }, i) => vertices[0] !== loop.at(i - 1)!.vertices[1]))) {
      throw new Untrimmable('two of its vertices are at one place on a seam or a pole');
    }
    return { surface: chart.over(boxAround(boxOfChain(loops.flat()), limits)), loops };
  });
  return { parts, turned };
}
