/** Guesses which faces, loops, trims, edges and vertices of two Breps stand for each other, from samples. */
import { within } from '../../errors.js';
import { surfacePoint } from '../../geometry/evaluate.js';
import type { Brep, Face, Loop, Point, Trim } from '../../geometry/types.js';
import { memoized } from '../../memoized.js';
import { pairedTrims, type BrepMatch, type FaceMatch } from '../../proof/compare-brep.js';
import { flips, mappedTrim } from '../../proof/reparametrise.js';
import { pairAll, type Features } from './nearest.js';
import { alignmentsOf, featuresOf, gapBetween, samplesOf } from './samples.js';

type Sampler = typeof samplesOf;

const borderOf = ({ edges }: Brep, loops: readonly Loop[], sample: Sampler): Point[] =>
  loops.flatMap(({ trims }) => trims.flatMap(({ edge }) => (edge === undefined ? [] : sample(edges[edge].curve))));

function matchFaces(source: Brep, result: Brep, tolerance: number, sample: Sampler): FaceMatch[] {
  const [before, after] = [source, result].map((brep) =>
    brep.faces.map(({ surface, loops }) => [...featuresOf(sample(surface)), ...featuresOf(borderOf(brep, loops, sample))]),
  );
  const loopFeatures = (brep: Brep, { loops }: Face): Features[] => loops.map((loop) => featuresOf(borderOf(brep, [loop], sample)));
  return pairAll(before, after, tolerance).map((index, i) => {
    const [face, other] = [source.faces[i], result.faces[index]];
    const ranked = alignmentsOf(sample(face.surface), sample(other.surface));
    // A face no wider than the tolerance fits in several ways, and one that keeps its outward side is the likely one.
    const keepsSide = ranked.find((each) => each.gap <= tolerance && flips(each.alignment) === (face.reversed !== other.reversed));
    const { alignment } = keepsSide ?? ranked[0];
    const startOf = ([first]: readonly Trim[], others: readonly Trim[] = []): number => {
      if (!first) return 0;
      // In space, trims are told apart from all but the other side of a seam. In (u, v) that is far away too.
      const placed = (points: readonly Point[]): Point[] => points.map(([u, v]) => surfacePoint(face.surface, u, v));
      const own = flips(alignment) ? sample(first.curve).toReversed() : sample(first.curve);
      const ownPlaced = placed(own);
      const gaps = others.map(({ curve }) => {
        const mapped = samplesOf(mappedTrim(face.surface, other.surface, alignment, curve).curve);
        return gapBetween(ownPlaced, placed(mapped)) > 2 * tolerance ? Infinity : gapBetween(own, mapped);
      });
      return gaps.reduce((best, gap, k) => (gap < gaps[best] ? k : best), 0);
    };
    const loops = pairAll(loopFeatures(source, face), loopFeatures(result, other), tolerance).map((loop, k) => ({
      index: loop,
      start: startOf(face.loops[k].trims, other.loops[loop]?.trims),
    }));
    return { index, alignment, loops };
  });
}

/** For the parts that `known` leaves open, the nearest of those that it leaves free. */
function restOf<Part>(
  known: readonly (number | undefined)[],
  sides: readonly (readonly Part[])[],
  features: (part: Part) => Features,
  tolerance: number,
): [source: number, result: number][] {
  const taken = new Set(known);
  const open = [[...sides[0].keys()].filter((i) => known[i] === undefined), [...sides[1].keys()].filter((i) => !taken.has(i))];
  const [before, after] = open.map((indices, side) => indices.map((i) => features(sides[side][i])));
  return pairAll(before, after, tolerance).map((at, k) => [open[0][k], open[1][at]]);
}

/** The two have as many faces, edges and vertices. Faces are paired by shape, and their trims then pair the rest. */
export function matchBreps(source: Brep, result: Brep, tolerance: number): BrepMatch {
  const sample = memoized(samplesOf);
  const match: BrepMatch = { faces: matchFaces(source, result, tolerance, sample), edges: [], vertices: [] };
  const { faces, edges, vertices } = match;
  const join = (ends: readonly number[], others: readonly number[], backwards: boolean): void =>
    ends.forEach((vertex, end) => (vertices[vertex] ??= others[backwards ? 1 - end : end]));
  faces.forEach((face, i) => {
    const flipped = flips(face.alignment);
    for (const [trim, other] of within(`face ${i}`, () => pairedTrims(source.faces[i], result.faces[face.index], face))) {
      join(trim.vertices, other.vertices, flipped);
      if (trim.edge === undefined || other.edge === undefined) continue;
      edges[trim.edge] ??= { index: other.edge, reversed: (trim.reversed !== other.reversed) !== flipped };
    }
  });
  const known = Array.from(edges, (edge) => edge?.index);
  for (const [i, index] of restOf(known, [source.edges, result.edges], ({ curve }) => featuresOf(sample(curve)), tolerance)) {
    const reversed = flips(alignmentsOf(sample(source.edges[i].curve), sample(result.edges[index].curve))[0].alignment);
    edges[i] = { index, reversed };
    join(source.edges[i].vertices, result.edges[index].vertices, reversed);
  }
  for (const [i, index] of restOf(vertices, [source.vertices, result.vertices], ({ point }) => point, tolerance)) vertices[i] = index;
  return match;
}
