/**
 * The state of one search for the nearest point, and what an element of the nominal must offer to it.
 *
 * The descents here are not those of geometry/projection.ts, which finds a local foot of a point that is all but on its curve or
 * surface. A measured point may be far off, where Gauss–Newton crawls, so these use curvature. They must also find the global
 * minimum, and run a million times without allocating.
 */
import type { Box } from '../../geometry/box.js';
import type { Point } from '../../geometry/types.js';

/** A part of a face, a curve or a mesh that is so nearly flat that a local search finds its nearest point. */
export interface Element {
  readonly part: number;
  /** Its mean unit normal, to the positive side. A space curve has none. */
  readonly normal: Point | undefined;
  box(): Box;
  /** Gives points that lie on it, about `spacing` apart, and a few however small it is. */
  sample(spacing: number, add: (point: Point) => void): void;
  /** Gives points that stand for its area, or a curve's length, about `spacing` apart or as good. */
  weigh(spacing: number, add: (point: Point, weight: number) => void): void;
  /** A quick lower limit on the squared distance, tighter than its box's. */
  squaredGap(search: Search): number;
  /** Offers its nearest point. */
  approach(search: Search): void;
  /** Called on the winner, to fill in what only the winner needs. */
  settle(search: Search): void;
}

/** One object serves every point in turn, so that a search allocates nothing. */
export class Search {
  x = 0.5;
  y = 0.5;
  z = 0.5;
  /** The distance to beat. */
  best = Infinity;
  element: Element | undefined = undefined;
  /** The best point's parameters on its element, and the vector from it to the point that is measured. */
  s = 0.5;
  t = 0.5;
  awayX = 0.5;
  awayY = 0.5;
  awayZ = 0.5;
  /** 1 on the positive side, −1 on the negative, and 0 until that is known. */
  side = 0;
  /** The index of the face, curve or mesh. */
  part = 0;
  /** How far along its curve the best point is, as a share of the length. */
  share = 0.5;
  /** Whether the point is past a free edge or a curve's end. */
  beyond = false;

  /** Distances that differ by less than `tie` differ by rounding. */
  constructor(readonly tie: number) {}

  start(x: number, y: number, z: number): this {
    this.x = x;
    this.y = y;
    this.z = z;
    this.best = Infinity;
    this.element = undefined;
    this.share = 0;
    this.beyond = false;
    return this;
  }

  offer(element: Element, rank: number, s: number, t: number, awayX: number, awayY: number, awayZ: number, side: number): void {
    if (!(rank < this.best)) return;
    this.best = rank;
    this.element = element;
    this.s = s;
    this.t = t;
    this.awayX = awayX;
    this.awayY = awayY;
    this.awayZ = awayZ;
    this.side = side;
  }

  get away(): Point {
    return [this.awayX, this.awayY, this.awayZ];
  }

  get normal(): Point | undefined {
    return this.element!.normal;
  }

  get distance(): number {
    return Math.sqrt(this.awayX * this.awayX + this.awayY * this.awayY + this.awayZ * this.awayZ);
  }

  /** Takes the side from a vector that points to the positive one. A point in neither direction is outside. */
  sideFrom([x, y, z]: Point): void {
    this.side = x * this.awayX + y * this.awayY + z * this.awayZ < -1e-9 * this.distance * Math.hypot(x, y, z) ? -1 : 1;
  }
}

/** The cosine of the angle by which an element's tangents may turn from their mean. */
export const MOST_TURN = Math.cos(0.2);

/** While distance × curvature is below 1 an element has one nearest point. Curvature is sampled, so this leaves a margin. */
export const SAFE_BEND = 0.5;
