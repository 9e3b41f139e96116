/** The part of a surface that a face uses: its points and normals, and how far a flat facet strays from it. */
import { surfaceDomain } from '../geometry/domain.js';
import { surfaceDerivatives } from '../geometry/evaluate.js';
import { between, clamp } from '../geometry/range.js';
import type { Point, Range, Surface } from '../geometry/types.js';
import { cross, distance, dot, norm, normalize, scale, subtract } from '../geometry/vector.js';
import { NEGLIGIBLE } from './parameters.js';
import type { UV } from './types.js';

export interface Sample {
  readonly uv: UV;
  readonly point: Point;
  /** Along Sᵤ × Sᵥ. Zero where the surface has no area. */
  readonly normal: Point;
}

/** Shares of the way to the middle of the sheet, where a normal is sought if there is none on the spot. */
const RETREATS = [1e-5, 1e-4, 1e-3, 1e-2, 0.1];

/** The length of a segment, or the least height of a triangle. */
function breadthOf([{ point: a }, { point: b }, third]: readonly Sample[]): number {
  if (!third) return distance(a, b);
  return (
    norm(cross(subtract(b, a), subtract(third.point, a))) / Math.max(distance(a, b), distance(b, third.point), distance(third.point, a))
  );
}

export class Sheet {
  readonly widths: UV;
  private readonly reach: Range[];

  constructor(
    readonly surface: Surface,
    readonly box: readonly [Range, Range],
    private readonly offset: number,
  ) {
    this.widths = [box[0][1] - box[0][0], box[1][1] - box[1][0]];
    this.reach = surfaceDomain(surface).map(([low, high], axis) => [Math.min(low, box[axis][0]), Math.max(high, box[axis][1])]);
  }

  /** Trims stray a little past the ends of a surface, and past a pole the normal would turn over. */
  within([u, v]: readonly number[]): UV {
    return [clamp(u, this.reach[0]), clamp(v, this.reach[1])];
  }

  private normalOf([, du, dv]: Point[]): Point | undefined {
    const product = cross(du, dv);
    const area = norm(product),
      aspect = this.widths[0] / this.widths[1];
    return area > 1e-7 * (dot(du, du) * aspect + dot(dv, dv) / aspect) ? scale(product, 1 / area) : undefined;
  }

  /** The limit of the normal towards a pole, or a corner whose sides are parallel. */
  normalNear([u, v]: UV): Point {
    let derivatives: Point[] = [];
    for (const share of RETREATS) {
      const [a, b] = [u, v].map((t, axis) => between(t, this.box[axis][0] + this.widths[axis] * (axis ? 0.45 : 0.55), share));
      derivatives = surfaceDerivatives(this.surface, a, b, 1);
      const normal = this.normalOf(derivatives);
      if (normal) return normal;
    }
    return normalize(cross(derivatives[1], derivatives[2]));
  }

  sample(uv: UV): Sample {
    const derivatives = surfaceDerivatives(this.surface, uv[0], uv[1], 1);
    return { uv, point: derivatives[0], normal: this.normalOf(derivatives) ?? this.normalNear(uv) };
  }

  /** A parameter just before t, for the near side of a crease: evaluators give the far side. */
  before(t: number, axis: number): number {
    return t - Math.max(1e-11 * this.widths[axis], 2e-15 * Math.abs(t));
  }

  /**
   * How far the mix of some samples is from the surface, plus what offsetting adds to that. Sliding along the surface is
   * no error, so the nearest point is sought, but only until the answer is known to be on one side of `enough`.
   * That early end, tested at each step of the mesher's inner loop, is why this is not `surfaceProjector`.
   */
  deviation(corners: readonly Sample[], shares: readonly number[], enough: number): number {
    let u = 0,
      v = 0;
    const point: Point = [0, 0, 0],
      mixed: Point = [0, 0, 0];
    for (let i = 0; i < corners.length; i++) {
      const corner = corners[i],
        share = shares[i];
      u += share * (corner.uv[0] - corners[0].uv[0]);
      v += share * (corner.uv[1] - corners[0].uv[1]);
      for (let c = 0; c < 3; c++) {
        point[c] += share * corner.point[c];
        mixed[c] += share * corner.normal[c];
      }
    }
    u += corners[0].uv[0];
    v += corners[0].uv[1];
    // Where a surface folds or pinches, its normal jumps, and no fineness would let the offset follow it.
    const offset = this.offset && breadthOf(corners) > NEGLIGIBLE * enough ? this.offset : 0;
    let least = Infinity;
    for (let step = 0; step < 5; step++) {
      const derivatives = surfaceDerivatives(this.surface, u, v, 1);
      const [foot, du, dv] = derivatives;
      const away = subtract(point, foot);
      if (!offset && norm(away) <= enough) return norm(away);
      const normal = this.normalOf(derivatives);
      // An edge may run along a crease, where the normal is either side's, so there only the mix's shortening counts.
      const sag = offset * (1 - (normal && corners.length > 2 ? dot(mixed, normal) : norm(mixed)));
      least = Math.min(least, norm(away) + sag);
      if (least <= enough || (normal && Math.abs(dot(away, normal)) + sag > (step ? 1 : 1.2) * enough)) break;
      // A Gauss–Newton step, damped for the sake of poles.
      const e = dot(du, du) * (1 + 1e-9),
        f = dot(du, dv),
        g = dot(dv, dv) * (1 + 1e-9),
        p = dot(away, du),
        q = dot(away, dv);
      const determinant = e * g - f * f;
      const wanted =
        determinant > 0 ? [u + (g * p - f * q) / determinant, v + (e * q - f * p) / determinant] : [u + p / (e || 1), v + q / (g || 1)];
      const next = this.within(wanted);
      // Where the surface's end stops one parameter, the other makes up for it.
      if (next[0] !== wanted[0]) next[1] = v + (q - f * (next[0] - u)) / (g || 1);
      else if (next[1] !== wanted[1]) next[0] = u + (p - f * (next[1] - v)) / (e || 1);
      [u, v] = this.within(next);
    }
    return least;
  }
}
