/** The borders of neighbouring surfaces, and where a point lies on them. */
import { boxOfPoints, boxDiagonal, looseBox, type Box } from '../../geometry/box.js';
import { curveBreaks, surfaceBreaks, surfaceDomain } from '../../geometry/domain.js';
import { curveDerivatives, surfaceDerivatives } from '../../geometry/evaluate.js';
import { projectToCurve, trimJet } from '../../geometry/projection.js';
import { evenly } from '../../geometry/range.js';
import { bezierCurve } from '../../geometry/spline/net.js';
import type { Brep, Curve, Point, Surface, Triangle } from '../../geometry/types.js';
import { addScaled, cross, distance, dot, normalize, scale, subtract } from '../../geometry/vector.js';
import { cellJets } from '../solve/jets.js';
import { CORNERS } from '../patch.js';

export interface Neighbour {
  id: string;
  geometry: Surface | Triangle | Brep;
}

export interface BorderPoint {
  border: Border;
  point: Point;
  /** The derivative along the border. */
  tangent: Point;
  /** The surface's derivative at right angles to the border in (u, v), away from the face. */
  outward: Point;
  /** That direction in (u, v). */
  heading: Point;
  /** Whether the point sought lies past the border's end. */
  past?: boolean;
}

const MOST_SEEDS = 2000;
/** A surface that meets the edge more steeply than this from the patch's own side covers the hole, and does not border it. */
const OVERLAP_COSINE = -0.8;

const holds = ({ min, max }: Box, point: Point, margin: number): boolean =>
  point.every((x, c) => x >= min[c] - margin && x <= max[c] + margin);

/** A curve in a surface's parameters, with the face to its left. */
export class Border {
  private readonly seeds: { t: number; point: Point }[];
  private readonly box: Box;

  constructor(
    readonly id: string,
    private readonly derivatives: (u: number, v: number) => Point[],
    private readonly trim: Curve,
    private readonly reach: number,
    surfaceSpans: number,
  ) {
    const breaks = curveBreaks(trim);
    const count = Math.min(MOST_SEEDS, 16 + 4 * (breaks.length + surfaceSpans));
    this.seeds = evenly([breaks[0], breaks.at(-1)!], count).map((t) => ({ t, point: this.at(t).point }));
    this.box = boxOfPoints(this.seeds.flatMap(({ point }) => point));
  }

  private at(t: number): BorderPoint {
    const [[u, v], rate] = curveDerivatives(this.trim, t, 1);
    const [point, su, sv] = this.derivatives(u, v);
    const heading = normalize([rate[1], -rate[0], 0]);
    const along = ([a, b]: Point): Point => addScaled(scale(su, a), sv, b);
    return { border: this, point, tangent: along(rate), outward: along(heading), heading };
  }

  /** The foot of `target`, if that is within reach. A closed border has two seeds at its seam, so the two nearest are tried. */
  find(target: Point): BorderPoint | undefined {
    if (!holds(this.box, target, this.reach + boxDiagonal(this.box) / 8)) return undefined;
    const [first, last] = [this.seeds[0].t, this.seeds[this.seeds.length - 1].t];
    const misses = this.seeds.map(({ point }) => distance(point, target));
    const nearest = misses.indexOf(Math.min(...misses));
    misses[nearest] = Infinity;
    const second = misses.indexOf(Math.min(...misses));
    const feet = [this.seeds[nearest], this.seeds[second]]
      .map((seed) => {
        const t = projectToCurve(trimJet(this.trim, this.derivatives), target, seed.t, [first, last], 1e-13 * boxDiagonal(this.box));
        const foot = this.at(t);
        const past =
          Math.abs(dot(subtract(target, foot.point), normalize(foot.tangent))) > 1e-6 * this.reach && (t === first || t === last);
        return { foot: { ...foot, past }, miss: distance(foot.point, target) };
      })
      .sort((a, b) => a.miss - b.miss);
    return feet[0].miss <= this.reach ? feet[0].foot : undefined;
  }
}

function sidesAround(corners: readonly (readonly number[])[]): Curve[] {
  return corners.map((corner, i) => bezierCurve([corner, corners[(i + 1) % corners.length]].map(([u, v]): Point => [u, v, 0])));
}

export function borderOn(id: string, surface: Surface, trim: Curve, reach: number): Border {
  const spans = Math.max(...surfaceBreaks(surface).map(({ length }) => length));
  return new Border(id, (u, v) => surfaceDerivatives(surface, u, v, 1), trim, reach, spans);
}

/** Only of the surfaces and faces that can hold one of the `probes`. */
export function bordersOf({ id, geometry }: Neighbour, probes: readonly Point[], reach: number): Border[] {
  const near = (surface: Surface | Triangle, margin: number): boolean => {
    const box = looseBox(surface);
    return probes.some((probe) => holds(box, probe, margin));
  };
  if (geometry.type === 'brep') {
    return geometry.faces.flatMap(({ surface, loops }) => {
      const trims = loops.flatMap((loop) => loop.trims).filter(({ edge }) => edge !== undefined);
      const margins = trims.map(({ edge }) => reach + Math.max(0, geometry.edges[edge!].tolerance));
      const widest = margins.reduce((a, b) => Math.max(a, b), 0);
      return near(surface, widest) ? trims.map(({ curve }, i) => borderOn(id, surface, curve, margins[i])) : [];
    });
  }
  if (!near(geometry, reach)) return [];
  if (geometry.type === 'triangle') {
    return sidesAround(CORNERS.triangle).map((trim) => new Border(id, cellJets(geometry, [0, 0], 1), trim, reach, 1));
  }
  const [us, vs] = surfaceDomain(geometry);
  return sidesAround(CORNERS.surface.map(([i, j]) => [us[i], vs[j]])).map((trim) => borderOn(id, geometry, trim, reach));
}

/** The unit vector at right angles to `along`, on the side of `vector`. */
export const conormal = (vector: Point, along: Point): Point => normalize(cross(cross(along, vector), along));

/** Of the borders that run along the edge here, the one whose face goes on most nearly into the hole. */
export function footOf(
  { point, along, inward }: Record<'point' | 'along' | 'inward', Point>,
  borders: readonly Border[],
): BorderPoint | undefined {
  const agreement = ({ outward }: BorderPoint): number => dot(conormal(outward, along), conormal(inward, along));
  const aligned = ({ tangent }: BorderPoint): boolean => Math.abs(dot(normalize(tangent), normalize(along))) > 0.9;
  const feet = borders.flatMap((border) => border.find(point) ?? []).filter((foot) => aligned(foot) && agreement(foot) > OVERLAP_COSINE);
  return feet.sort((a, b) => Number(a.past) - Number(b.past) || agreement(b) - agreement(a))[0];
}
