/** Whether parameters lie inside a face's true trimming curves, by the parity of a ray's crossings. */
import { splitBezier } from '../bezier/bernstein.js';
import type { Range } from '../types.js';

/** Halves are remembered this deep, and made afresh down to where doubles end. */
const DEEPEST_KEPT = 8;
const DEEPEST = 48;
const MOST_STRIPS = 256;

/** A Bézier piece of a trim, and the box of its control points. */
class Stretch {
  readonly left: number = Infinity;
  readonly right: number = -Infinity;
  readonly bottom: number = Infinity;
  readonly top: number = -Infinity;
  private kept: Stretch[] | undefined = undefined;

  constructor(
    private readonly net: Float64Array,
    private readonly depth: number,
  ) {
    for (let at = 0; at < net.length; at += 4) {
      this.left = Math.min(this.left, net[at] / net[at + 3]);
      this.right = Math.max(this.right, net[at] / net[at + 3]);
      this.bottom = Math.min(this.bottom, net[at + 1] / net[at + 3]);
      this.top = Math.max(this.top, net[at + 1] / net[at + 3]);
    }
  }

  private halves(): Stretch[] {
    const halves = this.kept ?? splitBezier(this.net, 4, 0.5).map((half) => new Stretch(half, this.depth + 1));
    if (this.depth < DEEPEST_KEPT) this.kept = halves;
    return halves;
  }

  /** Whether it crosses the ray from (u, v) towards greater u an odd number of times. Outside its box, its ends tell. */
  crosses(u: number, v: number): boolean {
    if (v < this.bottom || v >= this.top || u >= this.right) return false;
    const { net } = this;
    const last = net.length - 4;
    const v0 = net[1] / net[3],
      v1 = net[last + 1] / net[last + 3];
    if (u < this.left || this.depth >= DEEPEST) return v0 > v !== v1 > v;
    if (last === 4) return u < net[0] / net[3] + ((v - v0) / (v1 - v0)) * (net[4] / net[7] - net[0] / net[3]);
    const halves = this.halves();
    return halves[0].crosses(u, v) !== halves[1].crosses(u, v);
  }

  mayTouch(us: Range, vs: Range, depth: number): boolean {
    if (this.right < us[0] || this.left > us[1] || this.top < vs[0] || this.bottom > vs[1]) return false;
    const isWithin = this.left >= us[0] && this.right <= us[1] && this.bottom >= vs[0] && this.top <= vs[1];
    return isWithin || this.depth >= depth || this.halves().some((half) => half.mayTouch(us, vs, depth));
  }
}

export class TrimRegion {
  /** The stretches that reach into each strip of v. */
  private readonly strips: Stretch[][];
  private readonly bottom: number;
  private readonly stripHeight: number;
  /** Along u and v. */
  readonly ranges: [Range, Range];

  /** Each `net` is one Bézier piece of a loop, as (w u, w v, 0, w) for each control point. */
  constructor(loops: readonly (readonly { net: Float64Array }[])[]) {
    // A straight line closes each gap, however small, so that no ray slips through.
    const stretches = loops.flatMap((loop) =>
      loop.flatMap(({ net }, i) => {
        const gap = Float64Array.of(...net.subarray(-4), ...loop[(i + 1) % loop.length].net.subarray(0, 4));
        return [new Stretch(net, 0), new Stretch(gap, 0)];
      }),
    );
    this.bottom = stretches.reduce((low, { bottom }) => Math.min(low, bottom), Infinity);
    this.ranges = [
      stretches.reduce(([low, high], { left, right }): Range => [Math.min(low, left), Math.max(high, right)], [Infinity, -Infinity]),
      [this.bottom, stretches.reduce((high, { top }) => Math.max(high, top), -Infinity)],
    ];
    this.strips = Array.from({ length: Math.min(MOST_STRIPS, stretches.length) }, () => []);
    this.stripHeight = (this.ranges[1][1] - this.bottom) / this.strips.length || 1;
    for (const stretch of stretches) {
      if (stretch.left === stretch.right && stretch.bottom === stretch.top) continue;
      for (let k = this.stripAt(stretch.bottom); k <= this.stripAt(stretch.top); k++) this.strips[k].push(stretch);
    }
  }

  private stripAt(v: number): number {
    return Math.max(0, Math.min(this.strips.length - 1, Math.floor((v - this.bottom) / this.stripHeight)));
  }

  contains(u: number, v: number): boolean {
    let inside = false;
    for (const stretch of this.strips[this.stripAt(v)]) if (stretch.crosses(u, v)) inside = !inside;
    return inside;
  }

  /** `border` is also said of a rectangle that is merely near one: in the box of a piece of a trim that was halved `depth` times. */
  classify(us: Range, vs: Range, depth = 4): 'inside' | 'outside' | 'border' {
    for (let k = this.stripAt(vs[0]); k <= this.stripAt(vs[1]); k++) {
      if (this.strips[k].some((stretch) => stretch.mayTouch(us, vs, depth))) return 'border';
    }
    return this.contains((us[0] + us[1]) / 2, (vs[0] + vs[1]) / 2) ? 'inside' : 'outside';
  }
}
