/** The loops of a Brep's edges that have a face on one side only. */
import { curveDomain } from '../../geometry/domain.js';
import { curvePoint } from '../../geometry/evaluate.js';
import { between } from '../../geometry/range.js';
import type { Brep, Point, Trim } from '../../geometry/types.js';
import { angleBetween, subtract } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';

/** A naked edge as the missing face would use it. */
export interface NakedEdge {
  edge: number;
  backwards: boolean;
  /** The face that it has, and that face's trim along it. */
  face: number;
  trim: Trim;
}

export interface NakedLoops {
  loops: NakedEdge[][];
  /** How many naked edges are in no closed loop. */
  loose: number;
  /** For each face, the first face of those that hang together with it. */
  shells: number[];
}

/** Sets that are joined one pair at a time. */
function disjointSets(): { find(item: number): number; join(a: number, b: number): void } {
  const parents = new Map<number, number>();
  const find = (item: number): number => {
    let root = item;
    while (parents.has(root)) root = parents.get(root)!;
    if (root !== item) parents.set(item, root);
    return root;
  };
  return { find, join: (a, b) => void (find(a) !== find(b) && parents.set(Math.max(find(a), find(b)), Math.min(find(a), find(b)))) };
}

export function nakedLoops({ edges, faces }: Brep): NakedLoops {
  const uses = groupBy(
    faces.flatMap(({ loops }, face) => loops.flatMap(({ trims }) => trims.map((trim) => ({ face, trim })))),
    ({ trim }) => (trim.edge === undefined ? [] : [trim.edge]),
  );
  // A fan is the edges that faces join round one vertex. An edge's ends are numbered 2 · edge and 2 · edge + 1.
  const [shells, fans] = [disjointSets(), disjointSets()];
  for (const all of uses.values()) for (const { face } of all) shells.join(face, all[0].face);
  for (const { trims } of faces.flatMap(({ loops }) => loops)) {
    const real = trims.filter(({ edge }) => edge !== undefined);
    real.forEach(({ edge, reversed }, i) =>
      fans.join(2 * edge! + Number(reversed), 2 * real.at(i - 1)!.edge! + Number(!real.at(i - 1)!.reversed)),
    );
  }
  const naked = [...uses]
    .filter(([, all]) => all.length === 1)
    .sort(([a], [b]) => a - b)
    .map(([edge, [{ face, trim }]]): NakedEdge => ({ edge, face, trim, backwards: trim.reversed === faces[face].reversed }));
  const vertexOf = ({ edge, backwards }: NakedEdge, end: number): number => edges[edge].vertices[Number(backwards) ^ end];
  const fanOf = ({ edge, backwards }: NakedEdge, end: number): number => fans.find(2 * edge + (Number(backwards) ^ end));
  const awayFrom = ({ edge, backwards }: NakedEdge, end: number): Point => {
    const [from, to] = Number(backwards) ^ end ? curveDomain(edges[edge].curve).toReversed() : curveDomain(edges[edge].curve);
    return subtract(curvePoint(edges[edge].curve, between(from, to, 0.01)), curvePoint(edges[edge].curve, from));
  };
  const touching = groupBy(naked, ({ edge }) => [...new Set(edges[edge].vertices)]);
  const taken = new Set<number>();

  /** Where gaps touch at a vertex, a gap lies between two fans, so the loop goes on with the nearest edge of another. */
  const nextOf = (last: NakedEdge, first: NakedEdge): NakedEdge | undefined => {
    const vertex = vertexOf(last, 1);
    const options = touching.get(vertex)!.flatMap((other) => {
      if (taken.has(other.edge) && (other !== first || vertexOf(first, 0) !== vertex)) return [];
      // A face that is turned the wrong way gives its edge the wrong direction.
      const next = vertexOf(other, 0) === vertex ? other : { ...other, backwards: !other.backwards };
      const cost =
        20 * Number(next !== other) + 10 * Number(fanOf(next, 0) === fanOf(last, 1)) + angleBetween(awayFrom(last, 1), awayFrom(next, 0));
      return { next, cost };
    });
    return options.sort((a, b) => a.cost - b.cost)[0]?.next;
  };
  const loops: NakedEdge[][] = [];
  for (const first of naked) {
    const loop: NakedEdge[] = [];
    for (let next: NakedEdge | undefined = first; next && !taken.has(next.edge);) {
      taken.add(next.edge);
      loop.push(next);
      next = nextOf(next, first);
      if (next === first) loops.push(loop);
    }
  }
  for (const loop of loops) for (const { face } of loop) shells.join(face, loop[0].face);
  return { loops, loose: naked.length - loops.flat().length, shells: faces.map((_, face) => shells.find(face)) };
}
