/** The measured points nearest to a place, by a k-d tree in one array. The indexes at hand are planar. */
import type { Point } from '../../geometry/types.js';

const LEAF = 12;

export interface Neighbour {
  index: number;
  distance: number;
}

export class Neighbours {
  private readonly order: Uint32Array;
  /** For the middle of each range of `order`: the axis along which it parts the range, plus 1. Ranges are parted when first visited. */
  private readonly axes: Uint8Array;

  constructor(private readonly points: Float64Array) {
    this.order = new Uint32Array(points.length / 3).map((_, i) => i);
    this.axes = new Uint8Array(this.order.length);
  }

  private widestAxis(from: number, to: number): number {
    const { points, order } = this;
    const spreads = [0, 1, 2].map((axis) => {
      let [low, high] = [Infinity, -Infinity];
      for (let at = from; at < to; at += Math.ceil((to - from) / 61)) {
        low = Math.min(low, points[3 * order[at] + axis]);
        high = Math.max(high, points[3 * order[at] + axis]);
      }
      return high - low;
    });
    return spreads.indexOf(Math.max(...spreads));
  }

  /** Hoare's selection. */
  private part(from: number, to: number, middle: number): number {
    const { points, order } = this;
    const axis = this.widestAxis(from, to);
    for (let left = from, right = to - 1; left < right;) {
      const pivot = points[3 * order[middle] + axis];
      let [i, j] = [left, right];
      while (i <= j) {
        while (points[3 * order[i] + axis] < pivot) i++;
        while (points[3 * order[j] + axis] > pivot) j--;
        if (i > j) break;
        const swapped = order[i];
        order[i++] = order[j];
        order[j--] = swapped;
      }
      if (j < middle) left = i;
      if (middle < i) right = j;
    }
    return axis + 1;
  }

  /** Up to `most` that are nearer than `reach` and are taken, nearest first. */
  near(place: Point, most: number, reach = Infinity, takes: (index: number) => boolean = () => true): Neighbour[] {
    const { points, order, axes } = this;
    const found: Neighbour[] = [];
    const offer = (index: number): void => {
      const x = points[3 * index] - place[0],
        y = points[3 * index + 1] - place[1],
        z = points[3 * index + 2] - place[2];
      const distance = Math.sqrt(x * x + y * y + z * z);
      if (!(distance < reach && takes(index))) return;
      found.splice(found.findLastIndex((other) => other.distance <= distance) + 1, 0, { index, distance });
      if (found.length > most) found.pop();
      if (found.length === most) reach = found[most - 1].distance;
    };
    const visit = (from: number, to: number): void => {
      if (to - from <= LEAF) {
        for (let at = from; at < to; at++) offer(order[at]);
        return;
      }
      const middle = (from + to) >>> 1;
      const axis = (axes[middle] ||= this.part(from, to, middle)) - 1;
      const past = place[axis] - points[3 * order[middle] + axis];
      offer(order[middle]);
      visit(past < 0 ? from : middle + 1, past < 0 ? middle : to);
      if (Math.abs(past) < reach) visit(past < 0 ? middle + 1 : from, past < 0 ? to : middle);
    };
    visit(0, order.length);
    return found;
  }
}
