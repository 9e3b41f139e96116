/** Point projection onto a segment, a curve and a surface, in floating point. No proof rests on these. */
import { boxDiagonal, looseBox } from './box.js';
import { curveBreaks, surfaceBreaks, surfaceDomain } from './domain.js';
import { curveDerivatives, surfaceDerivatives, surfacePoint } from './evaluate.js';
import { between, clamp, evenly } from './range.js';
import type { Curve, Point, Range, Surface } from './types.js';
import { add, addScaled, distance, dot, norm, scale, subtract } from './vector.js';

const MOST_STEPS = 40;
const MOST_SEEDS = 20_000;
const SEEDS_TRIED = 16;

/** The share of the way from `from` to `to` at which the segment is nearest to `target`. */
export function projectToSegment(from: Point, to: Point, target: Point): number {
  const along = subtract(to, from);
  return clamp(dot(subtract(target, from), along) / (dot(along, along) || 1), [0, 1]);
}

/** A curve in space, as its point and first derivative at a parameter. */
export type CurveJet = (t: number) => readonly Point[];

/** A trim as it lies on a surface, which is given as S, Sᵤ and Sᵥ at (u, v). */
export function trimJet(trim: Curve, surfaceJet: (u: number, v: number) => readonly Point[]): CurveJet {
  return (t) => {
    const [[u, v], [du, dv]] = curveDerivatives(trim, t, 1);
    const [point, alongU, alongV] = surfaceJet(u, v);
    return [point, addScaled(scale(alongU, du), alongV, dv)];
  };
}

/**
 * The parameter in `range` of the foot of `target` that lies downhill from `guess`, by Gauss–Newton steps that are halved
 * until they gain. It ends at a step shorter than `precision` in space.
 */
export function projectToCurve(jet: CurveJet, target: Point, guess: number, range: Range, precision: number): number {
  let best = clamp(guess, range),
    least = Infinity,
    step = 0,
    speed = 0;
  for (let round = 0; round < MOST_STEPS; round++) {
    const t = clamp(best + step, range);
    const [point, tangent] = jet(t);
    const away = subtract(target, point);
    if (norm(away) < least) [best, least, step] = [t, norm(away), dot(away, tangent) / (dot(tangent, tangent) || 1)];
    else step = (t - best) / 2;
    speed = Math.max(speed, norm(tangent));
    if (Math.abs(step) * speed <= precision) break;
  }
  return best;
}

function degreeOf(curve: Curve): number {
  if (curve.type !== 'polycurve') return curve.type === 'curve' ? curve.degree : 2;
  return curve.segments.reduce((most, segment) => Math.max(most, degreeOf(segment.curve)), 1);
}

/** Parameters that divide each span evenly: into `each` parts, or more for a high degree or to make `least` in all. */
export function spanSamples(curve: Curve, each: number, least = 0): number[] {
  const breaks = curveBreaks(curve);
  const parts = Math.max(each * Math.ceil(degreeOf(curve) / 5), Math.ceil(least / (breaks.length - 1)));
  return [breaks[0], ...breaks.slice(1).flatMap((end, i) => evenly([breaks[i], end], parts).slice(1))];
}

/**
 * Gives the feet of a point on a curve, nearest first, among those within `reach` of the nearest. It descends from every seed
 * that could lie beside one, as the nearest seed may be on the next turn of a helix.
 */
export function curveProjector(jet: CurveJet, seeds: readonly number[]): (target: Point, reach?: number) => { t: number; gap: number }[] {
  const points = seeds.map((t) => jet(t)[0]);
  const around = (i: number): [number, number] => [Math.max(i - 1, 0), Math.min(i + 1, seeds.length - 1)];
  const spacings = points.map((point, i) => Math.max(...around(i).map((k) => distance(point, points[k]))));
  return (target, reach = 0) => {
    const gaps = points.map((point) => distance(point, target));
    const least = gaps.reduce((a, b) => Math.min(a, b));
    const feet = seeds.flatMap((seed, i) => {
      const [before, after] = around(i);
      if (gaps[i] > gaps[before] || gaps[i] > gaps[after] || gaps[i] - spacings[i] > least + reach) return [];
      // The tangent may vanish at an end.
      const start = before === i || after === i ? between(seed, seeds[before + after - i], 0.25) : seed;
      const t = projectToCurve(jet, target, start, [seeds[before], seeds[after]], 1e-13 * spacings[i]);
      const gap = distance(jet(t)[0], target);
      return gap < gaps[i] ? { t, gap } : { t: seed, gap: gaps[i] };
    });
    return feet.sort((a, b) => a.gap - b.gap).filter(({ gap }) => !(gap > feet[0].gap + reach));
  };
}

export function nearestOnCurve(curve: Curve, target: Point): { t: number; gap: number } {
  return curveProjector((t) => curveDerivatives(curve, t, 1), spanSamples(curve, 4, 16))(target)[0];
}

/** The least-squares (a, b) of vector = a x + b y. Damping keeps it finite where x or y vanishes. */
export function solveInPlane(x: Point, y: Point, vector: Point, damping = 0): Point {
  const [xx, xy, yy] = [dot(x, x) * (1 + damping) || 1, dot(x, y), dot(y, y) * (1 + damping) || 1];
  const area = xx * yy - xy * xy;
  return [(yy * dot(x, vector) - xy * dot(y, vector)) / area, (xx * dot(y, vector) - xy * dot(x, vector)) / area, 0];
}

/** Wraps (u, v, 0) along an axis that has a period, and clamps it along one whose period is 0. */
export function intoDomain(uv: Point, domain: readonly Range[], periods: readonly number[]): Point {
  const [u, v] = domain.map((range, axis) => {
    const turns = periods[axis] && uv[axis] !== range[1] ? Math.floor((uv[axis] - range[0]) / periods[axis]) : 0;
    return clamp(uv[axis] - turns * periods[axis], range);
  });
  return [u, v, 0];
}

/** Inside the spans, since derivatives vanish at poles and at repeated end points. */
function seedsOf(surface: Surface): Point[][] {
  const full = surfaceBreaks(surface).map((breaks, axis) => {
    const each = Math.max(3, surface.type === 'surface' ? surface.degree[axis] : 0, Math.ceil(8 / (breaks.length - 1)));
    return breaks.slice(1).flatMap((end, i) => evenly([breaks[i], end], 2 * each).filter((_, k) => k % 2));
  });
  const [us, vs] = full.map((all, axis) => {
    const most = MOST_SEEDS / Math.min(full[1 - axis].length, Math.sqrt(MOST_SEEDS));
    return all.filter((_, i) => i % Math.ceil(all.length / most) === 0);
  });
  return us.map((u) => vs.map((v): Point => [u, v, 0]));
}

/** The parameters (u, v, 0) of a projected point, and its distance from the surface there. */
export interface Foot {
  uv: Point;
  gap: number;
}

/**
 * Projects points that lie on or close to the surface. It descends from `near`, and if that does not come within `enough`, from
 * the nearest of a grid of seeds. A later foot wins only at half the distance, so a point far away may get a local minimum.
 */
export function surfaceProjector(
  surface: Surface,
  periods: readonly number[] = [0, 0],
): (target: Point, near?: Point, enough?: number) => Foot {
  const domain = surfaceDomain(surface);
  const size = boxDiagonal(looseBox(surface));
  const on = ([u, v]: Point): Point => surfacePoint(surface, u, v);

  /** Gauss–Newton steps, halved until they gain. At the domain's boundary they go along it. */
  const descend = (target: Point, start: Point): Foot => {
    let uv = intoDomain(start, domain, periods),
      gap = distance(on(uv), target);
    for (let round = 0, gained = true; round < MOST_STEPS && gained && gap > 1e-14 * size; round++) {
      const [here, du, dv] = surfaceDerivatives(surface, uv[0], uv[1], 1);
      let step = solveInPlane(du, dv, subtract(target, here), 1e-12);
      const held = domain.map(([low, high], axis) => !periods[axis] && uv[axis] === (step[axis] < 0 ? low : high));
      if (held.some(Boolean)) step = solveInPlane(scale(du, held[0] ? 0 : 1), scale(dv, held[1] ? 0 : 1), subtract(target, here));
      if (norm(addScaled(scale(du, step[0]), dv, step[1])) < 1e-3 * gap) break;
      step = scale(step, 1 / Math.max(1, ...domain.map(([low, high], axis) => (4 * Math.abs(step[axis])) / (high - low))));
      gained = false;
      for (let halvings = 0; halvings < 10 && !gained; halvings++, step = scale(step, 0.5)) {
        const next = intoDomain(add(uv, step), domain, periods),
          nextGap = distance(on(next), target);
        gained = nextGap < gap * (1 - 1e-9);
        if (gained) [uv, gap] = [next, nextGap];
      }
    }
    return { uv, gap };
  };

  let seeds: { uv: Point; point: Point }[][] | undefined;
  /** The lowest seed of each hollow, since all the nearest may be on one wrong turn of a coil, and the seeds beside the very nearest. */
  const nearestSeeds = (target: Point): Foot[] => {
    const grid = (seeds ??= seedsOf(surface).map((row) => row.map((uv) => ({ uv, point: on(uv) }))));
    const gaps = grid.map((row) => row.map(({ point }) => distance(point, target)));
    const hollows: [number, number][] = [];
    gaps.forEach((row, i) =>
      row.forEach((gap, j) => {
        if (!(row[j - 1] < gap || row[j + 1] < gap || gaps[i - 1]?.[j] < gap || gaps[i + 1]?.[j] < gap)) hollows.push([i, j]);
      }),
    );
    const [[u, v]] = hollows.sort(([i, j], [k, l]) => gaps[i][j] - gaps[k][l]);
    const beside = [-1, 1].flatMap((step) => [
      [u + step, v],
      [u, v + step],
    ]);
    return [...hollows.slice(0, SEEDS_TRIED), ...beside].flatMap(([i, j]) => (grid[i]?.[j] ? { uv: grid[i][j].uv, gap: gaps[i][j] } : []));
  };

  return (target, near, enough = 0) => {
    let best = near ? descend(target, near) : { uv: target, gap: Infinity };
    const isFound = (): boolean => best.gap <= Math.max(enough, 1e-6 * size);
    for (const { uv } of isFound() ? [] : nearestSeeds(target)) {
      const found = isFound() ? best : descend(target, uv);
      if (found.gap < best.gap / 2) best = found;
    }
    return best;
  };
}
