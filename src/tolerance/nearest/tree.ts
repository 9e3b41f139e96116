/** A hierarchy of boxes in flat arrays. The spatial indexes at hand are planar, or hold only single-precision triangles. */
import FlatQueue from 'flatqueue';
import { boxOfPoints, type Box } from '../../geometry/box.js';
import type { Element, Search } from './search.js';

/** Below this depth a node is cut in the middle of space, and from it on in the middle of its list. */
const DEEPEST_BY_SPACE = 60;

export class ElementTree {
  /** For each node its box, low then high. The children of an inner node are adjacent. */
  private readonly boxes: Float64Array;
  /** An inner node's first child, or the complement of a leaf's element. */
  private readonly links: Int32Array;
  private readonly queue = new FlatQueue<number>();

  constructor(private readonly elements: readonly Element[]) {
    const own = new Float64Array(6 * elements.length);
    elements.forEach((element, i) => {
      const { min, max } = element.box();
      own.set(min, 6 * i);
      own.set(max, 6 * i + 3);
    });
    const boxes = (this.boxes = new Float64Array(12 * elements.length));
    const links = (this.links = new Int32Array(2 * elements.length));
    const order = Int32Array.from(elements.keys());
    const centre = (at: number, axis: number): number => own[6 * order[at] + axis] + own[6 * order[at] + axis + 3];
    let used = 1;
    const build = (node: number, from: number, to: number, depth: number): void => {
      if (to - from === 1) {
        links[node] = ~order[from];
        return boxes.set(own.subarray(6 * order[from], 6 * order[from] + 6), 6 * node);
      }
      let axis = 0,
        widest = -1,
        cut = 0;
      for (let c = 0; c < 3; c++) {
        let low = Infinity,
          high = -Infinity;
        for (let at = from; at < to; at++) {
          low = Math.min(low, centre(at, c));
          high = Math.max(high, centre(at, c));
        }
        if (high - low > widest) [axis, widest, cut] = [c, high - low, (low + high) / 2];
      }
      let middle = from;
      for (let at = from; at < to; at++) if (centre(at, axis) < cut) [order[at], order[middle++]] = [order[middle], order[at]];
      if (middle === from || middle === to || depth >= DEEPEST_BY_SPACE) middle = (from + to) >> 1;
      const child = (links[node] = used);
      used += 2;
      build(child, from, middle, depth + 1);
      build(child + 1, middle, to, depth + 1);
      for (let c = 0; c < 6; c++) boxes[6 * node + c] = (c < 3 ? Math.min : Math.max)(boxes[6 * child + c], boxes[6 * child + 6 + c]);
    };
    build(0, 0, elements.length, 0);
  }

  get box(): Box {
    return boxOfPoints(this.boxes.subarray(0, 6));
  }

  private squaredGap(node: number, x: number, y: number, z: number): number {
    const { boxes } = this;
    const at = 6 * node;
    const dx = x < boxes[at] ? boxes[at] - x : x > boxes[at + 3] ? x - boxes[at + 3] : 0;
    const dy = y < boxes[at + 1] ? boxes[at + 1] - y : y > boxes[at + 4] ? y - boxes[at + 4] : 0;
    const dz = z < boxes[at + 2] ? boxes[at + 2] - z : z > boxes[at + 5] ? z - boxes[at + 5] : 0;
    return dx * dx + dy * dy + dz * dz;
  }

  /** Nearest first, by the boxes and then by the elements' own limits, until nothing that is left can beat the best. */
  visit(search: Search): void {
    const { queue, links, elements } = this;
    const { x, y, z } = search;
    queue.clear();
    // An entry is a node, or the complement of an element whose own limit is known.
    for (let entry: number | undefined = 0; entry !== undefined;) {
      let next = 0,
        gap = Infinity;
      if (entry < 0) elements[~entry].approach(search);
      else if (links[entry] < 0) {
        next = links[entry];
        gap = elements[~next].squaredGap(search);
      } else {
        const first = this.squaredGap(links[entry], x, y, z),
          second = this.squaredGap(links[entry] + 1, x, y, z);
        const near = first <= second ? 0 : 1;
        if (Math.max(first, second) < search.best * search.best) queue.push(links[entry] + 1 - near, Math.max(first, second));
        next = links[entry] + near;
        gap = Math.min(first, second);
      }
      const limit = search.best * search.best,
        waiting = queue.peekValue() ?? Infinity;
      if (gap < limit && gap <= waiting) entry = next;
      else {
        if (gap < limit) queue.push(next, gap);
        entry = waiting < limit ? queue.pop() : undefined;
      }
    }
  }
}
