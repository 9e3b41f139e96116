/** Anchors: the nodes that say where an exact object lies. They hold no mesh, so tools that rework meshes leave them alone. */
import { columnOf, compose, translation } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { norm, scale } from '../../geometry/vector.js';
import type { Units } from '../../model/units.js';
import { metresOf, toModelTransform } from './frames.js';
import { groupBy } from '../../groups.js';
import { linkOf, type Link } from './record.js';
import type { Site } from './sites.js';

/** What writing a transform as nodes and multiplying them up again can lose, as a share of the numbers involved. */
const ROUNDING = 1e-13;

/** Unrelated numbers, so that different transforms seldom have the same key. */
const MIX = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37].map(Math.sqrt);

export interface Anchor {
  readonly site: Site;
  readonly object: string;
  readonly origin: Point;
  readonly hidden: boolean;
  /** From the object's coordinates to the model's. */
  readonly transform: Transform;
  /** For each entry, the difference that is only rounding. */
  readonly slack: readonly number[];
}

function anchorAt(site: Site, { object, origin = [0, 0, 0], hidden = false }: Link, units: Units): Anchor {
  const transform = compose(toModelTransform(site.world, units), translation(scale(origin, -1)));
  const gain = Math.max(...[0, 1, 2].map((column) => norm(columnOf(transform, column))));
  let reach = gain * norm(origin);
  for (let at: Site | undefined = site; at; at = at.parent) reach += norm(columnOf(at.world, 3)) / metresOf(units);
  return { site, object: object!, origin, hidden, transform, slack: MIX.map((_, at) => ROUNDING * (at % 4 === 3 ? reach : gain)) };
}

/** By the id of their object. */
export function findAnchors(sites: readonly Site[], ids: ReadonlySet<string>, units: Units): Map<string, Anchor[]> {
  const anchors = sites.filter(({ node }) => ids.has(linkOf(node).object!)).map((site) => anchorAt(site, linkOf(site.node), units));
  // A node that has borrowed the mesh of an anchor's parent is one more copy of that object.
  const held = anchors.filter(({ site, object }) => linkOf(site.parent?.node).shows === object && site.parent!.node.mesh !== undefined);
  const holders = new Set(held.map(({ site }) => site.parent));
  const lenders = new Map(held.map(({ site }) => [site.parent!.node.mesh, site.node]));
  const copies = sites
    .filter((site) => lenders.has(site.node.mesh) && !holders.has(site))
    .map((site) => anchorAt(site, linkOf(lenders.get(site.node.mesh)), units));
  return groupBy([...anchors, ...copies], ({ object }) => [object]);
}

export function isAt({ transform, slack }: Anchor, expected: Transform): boolean {
  return slack.every((allowed, at) => Math.abs(transform[at] - expected[at]) <= allowed);
}

const keyOf = (entries: readonly number[]): number => MIX.reduce((sum, factor, at) => sum + factor * entries[at], 0);

/** One object's anchors, each of which can be claimed once. They are sorted, as a block may be placed very often. */
export class AnchorPool {
  private readonly waiting: { key: number; anchor: Anchor }[];
  private readonly window: number;

  constructor(anchors: readonly Anchor[] = []) {
    this.waiting = anchors.map((anchor) => ({ key: keyOf(anchor.transform), anchor })).sort((a, b) => a.key - b.key);
    this.window = 2 * anchors.reduce((most, { slack }) => Math.max(most, keyOf(slack)), 0);
  }

  claim(expected: Transform): Anchor | undefined {
    const { waiting, window } = this;
    const key = keyOf(expected);
    let [low, high] = [0, waiting.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (waiting[middle].key < key - window) low = middle + 1;
      else high = middle;
    }
    for (let i = low; i < waiting.length && waiting[i].key <= key + window; i++) {
      if (isAt(waiting[i].anchor, expected)) return waiting.splice(i, 1)[0].anchor;
    }
    return undefined;
  }

  get unclaimed(): Anchor[] {
    return this.waiting.map(({ anchor }) => anchor);
  }
}
