/** Pairs things by a few numbers each, in about n log n. It only proposes: each pair is then proved. */

export type Features = readonly number[];

const LEAF_SIZE = 8;

/** Of a k-d tree. */
interface Node {
  min: number[];
  max: number[];
  parent?: Node;
  /** How many of the items below it are not taken yet. */
  free: number;
  items: number[];
  halves: Node[];
}

function treeOf(all: readonly Features[], items: number[], parent?: Node): Node {
  const extreme = (pick: (a: number, b: number) => number): number[] =>
    all[items[0]].map((first, c) => items.reduce((found, item) => pick(found, all[item][c]), first));
  const node: Node = { min: extreme(Math.min), max: extreme(Math.max), parent, free: items.length, items: [], halves: [] };
  if (items.length <= LEAF_SIZE) return Object.assign(node, { items });
  const widths = node.max.map((high, c) => high - node.min[c]);
  const [axis, middle] = [widths.indexOf(Math.max(...widths)), items.length >> 1];
  items.sort((a, b) => all[a][axis] - all[b][axis]);
  return Object.assign(node, { halves: [items.slice(0, middle), items.slice(middle)].map((half) => treeOf(all, half, node)) });
}

const gapTo = (point: Features, min: Features, max: Features): number =>
  point.reduce((most, value, c) => Math.max(most, min[c] - value, value - max[c]), 0);

/** For each source in turn, the nearest result that is still free and within its reach, or −1. Equal ones are paired in order. */
export function pairNearest(sources: readonly Features[], results: readonly Features[], reachOf: (source: Features) => number): number[] {
  if (!results.length) return sources.map(() => -1);
  const root = treeOf(results, [...results.keys()]);
  return sources.map((point) => {
    let best: { gap: number; item: number; leaf?: Node } = { gap: reachOf(point), item: -1 };
    const search = (node: Node): void => {
      for (const item of node.items) {
        const gap = gapTo(point, results[item], results[item]);
        if (gap < best.gap) best = { gap, item, leaf: node };
      }
      const halves = node.halves.map((half) => ({ half, gap: half.free ? gapTo(point, half.min, half.max) : Infinity }));
      if (halves[1]?.gap < halves[0]?.gap) halves.reverse();
      for (const { half, gap } of halves) if (gap < best.gap) search(half);
    };
    search(root);
    best.leaf?.items.splice(best.leaf.items.indexOf(best.item), 1);
    for (let node = best.leaf; node; node = node.parent) node.free--;
    return best.item;
  });
}

/** As `pairNearest`, and those that find none get the results that are left, in order, while there are any. */
export function pairAll(sources: readonly Features[], results: readonly Features[], tolerance: number): number[] {
  const paired = pairNearest(sources, results, () => 2 * tolerance);
  const taken = new Set(paired);
  const left = [...results.keys()].filter((index) => !taken.has(index)).reverse();
  return paired.map((index) => (index < 0 ? (left.pop() ?? -1) : index));
}
