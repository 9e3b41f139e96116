/**
 * One step towards a fair surface through the boundary. Control points move along the normal only, so there is one unknown for
 * each, and the pins then slide to their new feet. The energy is taken in the surface's own metric, so the domain does not shape
 * the result: there ΔR = 2H n, and where ∬ (H − H₀)² dA is least in that metric, H − H₀ is harmonic, as on spheres and cylinders.
 */
import { surfaceDerivatives } from '../../geometry/evaluate.js';
import { grevilleAbscissae } from '../../geometry/spline/bspline.js';
import type { NurbsSurface, Point } from '../../geometry/types.js';
import { cross, dot, norm, scale, subtract } from '../../geometry/vector.js';
import { isHeld } from '../rim/rim.js';
import { bendingRows } from '../solve/bending.js';
import { cellBasis } from '../solve/jets.js';
import type { Rows } from '../solve/least-squares.js';
import { profileOf, type Profile } from './profile.js';
import { insideNodes, type Node } from './region.js';
import { covering, equationsOf, footOn, normalAt, polygonsOf, sharesOf, type Pin, type Sheet } from './sheet.js';

/**
 * `harmonic` is ∬ H² dA, which a soap film makes 0. `thin-plate` is ∬ (κ₁² + κ₂²) dA. `even-curvature` is ∬ (H − H₀)² dA, where H₀ is
 * the mean of H, plus the sides' profile if there is one. It needs slopes along the boundary to fix that mean.
 */
export type Energy = 'harmonic' | 'thin-plate' | 'even-curvature';

export interface Weights {
  energy: Energy;
  width: number;
  /** For each unit of the boundary's length: what the squares of a gap and of a slope's error cost. */
  gap(pin: Pin): number;
  slope(pin: Pin): number;
}

/** The share of a step's own bending that is charged. It settles what the energy leaves open, and all outside the boundary. */
const DAMPING = 0.02;
/** No point moves further in one step, as a share of the width. */
const LONGEST_STEP = 0.2;

/** A tangent plane's frame: (u, v) of two unit vectors at right angles, the normal, and the area of du dv. */
function frameOf(su: Point, sv: Point): { first: Point; second: Point; normal: Point; density: number } {
  const [speed, density] = [norm(su), norm(cross(su, sv))];
  const second: Point = [-dot(su, sv) / speed / density, speed / density, 0];
  return { first: [1 / speed, 0, 0], second, normal: scale(cross(su, sv), 1 / density), density };
}

export interface Bend extends Node {
  point: Point;
  normal: Point;
  density: number;
  /**
   * The trace of a covariant Hessian, and its two other parts. The `factors` multiply fᵤ, fᵥ, fᵤᵤ, fᵤᵥ and fᵥᵥ. The `value` is the
   * surface's own along its normal: κ₁ + κ₂, and then two numbers whose squares add up to (κ₁ − κ₂)².
   */
  parts: { factors: number[]; value: number }[];
}

export function bendAt(surface: NurbsSurface, { u, v, weight }: Node): Bend {
  const [point, su, sv, suu, suv, svv] = surfaceDerivatives(surface, u, v, 2);
  const { first, second, normal, density } = frameOf(su, sv);
  const [a, b, c] = [first[0], second[0], second[1]];
  const parts = [
    [a * a + b * b, 2 * b * c, c * c],
    [a * a - b * b, -2 * b * c, -c * c],
    [2 * a * b, 2 * a * c, 0],
  ].map(([uu, uv, vv]) => {
    const bend = suu.map((value, k) => uu * value + uv * suv[k] + vv * svv[k]) as Point;
    const [along, across] = [a * dot(bend, su), b * dot(bend, su) + c * dot(bend, sv)];
    return { factors: [-a * along - b * across, -c * across, uu, uv, vv], value: dot(bend, normal) };
  });
  return { u, v, weight, point, normal, density, parts };
}

/** 2H₀: the sides' profile, moved to have the mean of the surface's own 2H. */
export function wantedTrace(sheet: Sheet, energy: Energy, bends: readonly Bend[]): Profile {
  if (energy !== 'even-curvature') return () => 0;
  const profile = profileOf(sheet);
  let [area, total] = [0, 0];
  for (const { u, v, weight, density, parts } of bends) {
    area += weight * density;
    total += weight * density * (parts[0].value - profile(u, v));
  }
  return (u, v) => profile(u, v) + total / area;
}

/** Rows over the moves of a cell's control points: each a combination of derivatives, of the move's part along a direction. */
class CellRows implements Rows {
  readonly indices: Int32Array;
  readonly matrix: Float64Array;
  readonly targets: Float64Array;
  private readonly basis;
  private readonly jets: Float64Array;
  private row = 0;

  constructor(
    surface: NurbsSurface,
    inside: readonly number[],
    readonly count: number,
    private readonly directions: readonly Point[],
  ) {
    this.basis = cellBasis(surface, [inside[0], inside[1]], 2);
    this.indices = this.basis.indices;
    [this.matrix, this.targets, this.jets] = [count * this.indices.length, count, 6 * this.indices.length].map(
      (size) => new Float64Array(size),
    );
  }

  moveTo(u: number, v: number): void {
    this.basis.write(u, v, this.jets, 0);
  }

  /** `factors` multiply f, fᵤ, fᵥ, fᵤᵤ, fᵤᵥ and fᵥᵥ. A jet holds halves of the pure second derivatives. */
  add([f, u, v, uu = 0, uv = 0, vv = 0]: readonly number[], along: Point, target: number, weight: number): void {
    const { jets, indices, count } = this;
    const root = Math.sqrt(weight);
    for (let a = 0, at = 0; a < indices.length; a++, at += 6) {
      const value = f * jets[at] + u * jets[at + 1] + v * jets[at + 2] + 2 * uu * jets[at + 3] + uv * jets[at + 4] + 2 * vv * jets[at + 5];
      this.matrix[a * count + this.row] = root * value * dot(this.directions[indices[a]], along);
    }
    this.targets[this.row++] = root * target;
  }
}

function energyRows(sheet: Sheet, directions: readonly Point[], energy: Energy): Rows[] {
  const { surface } = sheet;
  const cells = insideNodes(surface, polygonsOf(sheet), surface.degree[0])
    .flat()
    .map((nodes) => nodes.map((node) => bendAt(surface, node)))
    .map((nodes) => nodes.filter(({ density }) => density > 0))
    .filter(({ length }) => length);
  const [wanted, used] = [wantedTrace(sheet, energy, cells.flat()), energy === 'thin-plate' ? 3 : 1];
  return cells.map((nodes) => {
    const rows = new CellRows(surface, [nodes[0].u, nodes[0].v], used * nodes.length, directions);
    for (const { u, v, weight, density, normal, parts } of nodes) {
      rows.moveTo(u, v);
      for (const { factors, value } of parts.slice(0, used)) rows.add([0, ...factors], normal, wanted(u, v) - value, weight * density);
    }
    return rows;
  });
}

function pinRows(surface: NurbsSurface, directions: readonly Point[], pin: Pin, share: number, weights: Weights): Rows {
  const [u, v] = pin.uv;
  const [point, su, sv] = surfaceDerivatives(surface, u, v, 1);
  const { first, second, normal, density } = frameOf(su, sv);
  const rows = new CellRows(surface, pin.uv, isHeld(pin) ? 3 : 1, directions);
  if (!(density > 0)) return rows;
  rows.moveTo(u, v);
  rows.add([1, 0, 0], normal, dot(subtract(pin.point, point), normal), weights.gap(pin) * pin.pull[0] * share);
  if (!isHeld(pin)) return rows;
  for (const [a, b] of [first, second]) {
    rows.add([0, a, b], pin.normal, -a * dot(su, pin.normal) - b * dot(sv, pin.normal), weights.slope(pin) * pin.pull[1] * share);
  }
  return rows;
}

export function slid({ surface, pins }: Sheet): Sheet {
  const moved = pins.map((loop) => loop.map((pin) => ({ ...pin, uv: footOn(surface, pin.point, pin.uv) })));
  return {
    surface: covering(
      surface,
      moved.flat().flatMap(({ uv }) => uv),
      0.01,
    ),
    pins: moved,
  };
}

/** `moved` is the longest move inside the boundary, as a share of the width. */
export function stepped(sheet: Sheet, weights: Weights): Sheet & { moved: number } {
  const { surface, pins } = sheet;
  const [us, vs] = [0, 1].map((d) => grevilleAbscissae(surface.degree[d], surface.knots[d]));
  const directions = us.flatMap((u) => vs.map((v) => normalAt(surface, [u, v])));
  const inside = energyRows(sheet, directions, weights.energy);
  const system = [
    ...inside,
    ...bendingRows(surface, Math.sqrt(DAMPING)),
    ...pins.flatMap((loop) => sharesOf(loop).map((share, i) => pinRows(surface, directions, loop[i], share, weights))),
  ];
  const moves = new Float64Array(directions.length);
  equationsOf(surface, system).relax(system, moves, 1);
  const middle = inside[0]?.indices.length >> 1;
  const moved = inside.reduce((most, { indices }) => Math.max(most, Math.abs(moves[indices[middle]])), 0) / weights.width;
  const share = Math.min(1, LONGEST_STEP / moved);
  const points = surface.points.map((value, at) => value + share * moves[Math.floor(at / 3)] * directions[Math.floor(at / 3)][at % 3]);
  return { ...slid({ surface: { ...surface, points }, pins }), moved };
}
