/** One face's trims, from its edges in space. */
import { clamp } from '../range.js';
import type { Edge, Loop, Point, Range, Surface, Vertex } from '../types.js';
import { add, distance, scale } from '../vector.js';
import { lineThrough, withCoordinate, type Chart } from './chart.js';
import {
  alongPole,
  boxOfChain,
  closed,
  endOf,
  joinUp,
  reversedChain,
  shifted,
  signedArea,
  startOf,
  winding,
  type Chain,
  type Link,
} from './loops.js';
import { periodsTowards, poleAxis, pushForward } from './pull-back.js';

/** Its message says why, as a clause. */
export class Untrimmable extends Error {}

/** A face's surface, and the solid's lists, to which seams and poles are added. */
interface FaceContext {
  chart: Chart;
  tolerance: number;
  vertices: Vertex[];
  edges: Edge[];
}

export interface Trimmed {
  surface: Surface;
  loops: Loop[];
}

/** How far a vertex may be from a seam, in tolerances. */
const ALIGNED = 16;

const middleOf = ([us, vs]: readonly Range[]): Point => [(us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2, 0];

function addVertex({ chart, tolerance, vertices }: FaceContext, uv: Point): number {
  return vertices.push({ point: chart.point(uv), tolerance }) - 1;
}

function addEdge({ chart, tolerance, edges }: FaceContext, from: Point, to: Point, vertices: readonly [number, number]): Link {
  const edge = edges.push({ curve: pushForward(chart, from, to, tolerance), vertices, tolerance: ALIGNED * tolerance }) - 1;
  return { curve: lineThrough(from, to), edge, reversed: false, vertices };
}

/** The loop around a box of parameters, with a seam where it spans a period and no edge along a pole. */
function loopAround(context: FaceContext, box: readonly Range[]): Link[] {
  const { chart, tolerance } = context;
  const [[u0, u1], [v0, v1]] = box;
  const corners: Point[] = [
    [u0, v0, 0],
    [u1, v0, 0],
    [u1, v1, 0],
    [u0, v1, 0],
  ];
  const vertices: number[] = [];
  corners.forEach((uv, i) => {
    const same = corners.findIndex((other) => distance(chart.point(other), chart.point(uv)) <= 4 * tolerance);
    vertices.push(same < i ? vertices[same] : addVertex(context, uv));
  });
  const chain: Link[] = [];
  corners.forEach((from, i) => {
    const [axis, next] = [i % 2, (i + 1) % 4];
    const across = box[1 - axis][1] - box[1 - axis][0];
    if (poleAxis(chart, from, tolerance) === axis) chain.push(alongPole(from, corners[next], vertices[i]));
    else if (i < 2 || Math.abs(across - chart.periods[1 - axis]) > 1e-9 * across) {
      chain.push(addEdge(context, from, corners[next], [vertices[i], vertices[next]]));
    } else chain.push({ ...reversedChain([chain[i - 2]])[0], curve: lineThrough(from, corners[next]) });
  });
  return chain;
}

/** The whole of a bounded surface, or the box that the chains take up. */
export function untrimmedFace(context: FaceContext, chains: readonly Chain[]): Trimmed {
  const { domain, periods, fixedSeams, over } = context.chart;
  const reach = chains.length && !fixedSeams ? boxOfChain(chains.flat()) : domain;
  const box = reach.map(([low, high], axis) =>
    low < high && (!periods[axis] || high - low < periods[axis] * (1 - 1e-6)) ? reach[axis] : domain[axis],
  );
  if (!box.flat().every(Number.isFinite)) throw new Untrimmable('a face has no end');
  return { surface: over(box), loops: [{ kind: 'outer', trims: loopAround(context, box) }] };
}

function startingAt(chart: Chart, chain: Chain, index: number): Link[] {
  return [...chain.slice(index), ...shifted(chain.slice(0, index), winding(chart, chain))];
}

/** Joins a chain that goes around the surface to the other such chain, or to a pole, by a seam. */
function cutOpen(context: FaceContext, [given, other]: readonly Chain[]): Link[] {
  const { chart, tolerance } = context;
  const step = winding(chart, given);
  const axis = step[0] ? 0 : 1,
    across = 1 - axis;
  if (step[across]) throw new Untrimmable('a loop goes around it both ways');
  const isAbove = (uv: Point, t: number): boolean =>
    distance(chart.point(withCoordinate(uv, axis, t)), chart.point(uv)) <= ALIGNED * tolerance;
  const opposite = other && winding(chart, other)[axis] * step[axis] > 0 ? reversedChain(other) : other;
  const partnerOf = (link: Link): number => opposite.findIndex((candidate) => isAbove(startOf([candidate]), startOf([link])[axis]));
  const index = given.findIndex(
    (link) => (!chart.fixedSeams || isAbove(startOf([link]), chart.domain[axis][0])) && (!opposite || partnerOf(link) >= 0),
  );
  if (index < 0) throw new Untrimmable('its loops go around it with no vertices that a seam could join');

  const near = startingAt(chart, given, index);
  const from = endOf(near);
  const left = step[axis] > 0 === (axis === 0) ? 1 : -1;
  let far: Link[];
  if (opposite) {
    far = startingAt(chart, opposite, partnerOf(near[0]));
    far = shifted(
      far,
      periodsTowards(chart, startOf(far), withCoordinate(from, across, from[across] + (left * chart.periods[across]) / 2)),
    );
  } else {
    const pole = withCoordinate(from, across, chart.domain[across][left > 0 ? 1 : 0]);
    if (!Number.isFinite(pole[across]) || poleAxis(chart, pole, tolerance) !== axis) throw new Untrimmable('its one loop leaves it open');
    far = [alongPole(pole, add(pole, scale(step, -1)), addVertex(context, pole))];
  }
  const seam = addEdge(context, from, startOf(far), [near[0].vertices[0], far[0].vertices[0]]);
  return [...near, seam, ...far, ...shifted(reversedChain([seam]), scale(step, -1))];
}

/** The box of the surface that carries a face with this reach. */
function carryingBox({ domain, periods, fixedSeams }: Chart, reach: readonly Range[]): Range[] {
  return reach.map(([low, high], axis): Range => {
    const [period, margin] = [periods[axis], 0.02 * (high - low)];
    const excess = fixedSeams ? Math.max(domain[axis][0] - low, high - domain[axis][1]) : high - low - period;
    if (period && excess > 1e-5 * period) throw new Untrimmable('it lies across the seam of its surface');
    if (!(low < high)) throw new Untrimmable('it has no area');
    if (period) {
      return high - low + 2 * margin < period ? [low - margin, high + margin] : [(low + high - period) / 2, (low + high + period) / 2];
    }
    return [clamp(low - margin, domain[axis]), clamp(high + margin, domain[axis])];
  });
}

/** Each list of links has the face on its left. Where the shapes settle that, they overrule the lists. */
export function trimmedFace(context: FaceContext, loops: readonly Chain[]): Trimmed {
  const { chart, tolerance } = context;
  const chains = loops.map((links): Chain => joinUp(chart, links, tolerance));
  const around = chains.filter((chain) => winding(chart, chain).some(Boolean));
  if (around.length > 2) throw new Untrimmable('more than two loops go around it');
  const flat: Chain[] = chains.filter((chain) => !around.includes(chain));
  const areas = flat.map((chain) => Math.abs(signedArea(chain)));
  let outer: Chain = around.length ? cutOpen(context, around) : flat.splice(areas.indexOf(areas.reduce((a, b) => Math.max(a, b))), 1)[0];
  if (signedArea(outer) < 0) {
    // On a sphere or a torus a clockwise loop is a hole in the whole surface.
    const isWhole = !around.length && !chart.fixedSeams && chart.domain.flat().every(Number.isFinite);
    if (isWhole) flat.push(outer);
    outer = isWhole ? loopAround(context, wholeAround(chart, middleOf(boxOfChain(outer)))) : reversedChain(outer);
  }
  if (chart.fixedSeams) outer = shifted(outer, periodsTowards(chart, middleOf(boxOfChain(outer)), middleOf(chart.domain)));
  const reach = boxOfChain(outer);
  const holes = flat.map((chain) => {
    const hole = shifted(
      signedArea(chain) > 0 ? reversedChain(chain) : chain,
      periodsTowards(chart, middleOf(boxOfChain(chain)), middleOf(reach)),
    );
    const isCut = boxOfChain(hole).some(([low, high], axis) => chart.periods[axis] && (low < reach[axis][0] || high > reach[axis][1]));
    if (isCut) throw new Untrimmable('a hole lies across its seam');
    return hole;
  });
  const loopOf = (chain: Chain, i: number): Loop => ({ kind: i ? 'inner' : 'outer', trims: closed(chain) });
  return { surface: chart.over(carryingBox(chart, reach)), loops: [outer, ...holes].map(loopOf) };
}

function wholeAround({ domain, periods }: Chart, centre: Point): Range[] {
  return periods.map((period, axis) => (period ? [centre[axis] - period / 2, centre[axis] + period / 2] : domain[axis]));
}
