/** Curves, surfaces and Breps: first with their parameters as they stand, and then as samples suggest. */
import { InputError } from '../../errors.js';
import { pickEntries } from '../../geometry/bezier/bernstein.js';
import { boxCorners, looseBox } from '../../geometry/box.js';
import { isCurve } from '../../geometry/domain.js';
import { loneFace } from '../../geometry/exchange/lone-face.js';
import { triangleIndex, triangleIndices } from '../../geometry/triangle/net.js';
import type { Brep, Freeform, Surface, Triangle } from '../../geometry/types.js';
import { norm } from '../../geometry/vector.js';
import { compareCurves } from '../../proof/arcs/compare.js';
import { IDENTICAL, compareFreeforms, isWithin, sameData, stretchIn, withSlack, type Comparison } from '../../proof/compare.js';
import { compareBreps, demandSameCounts, inOrder } from '../../proof/compare-brep.js';
import { nestedRadius } from '../../proof/containment.js';
import { constructionError } from '../../proof/converted.js';
import type { ProofOptions } from '../../proof/prover.js';
import { matchBreps } from './brep-match.js';
import { alignmentsOf, gapBetween, samplesOf } from './samples.js';

export type Shape = Freeform | Brep;

/** Another pairing of the points stands if it is proved, if it is far closer, or if it cannot be refuted as the first was. */
const isBetter = (other: Comparison, first: Comparison, options: ProofOptions): boolean =>
  isWithin(other, options) ||
  other.bound < first.bound / 2 ||
  (other.attained <= options.tolerance! && first.attained > options.tolerance!);

/** The same triangle with its corners in each of the five other orders. */
function reordered(triangle: Triangle): Triangle[] {
  const { degree, points, weights, radii } = triangle;
  return ['02', '10', '12', '20', '21'].map(([i, j]) => {
    const order = triangleIndices(degree).map((index) => triangleIndex(degree, index[Number(i)], index[Number(j)]));
    return {
      ...triangle,
      points: pickEntries(points, 3, order),
      weights: weights && pickEntries(weights, 1, order),
      radii: radii && pickEntries(radii, 3, order),
    };
  });
}

export function compareLone(source: Freeform, result: Freeform, options: ProofOptions): Comparison {
  let found = compareFreeforms(source, result, options);
  if (isWithin(found, options)) return found;
  const [own, other] = [source, result].map(samplesOf);
  const guesses = [result, ...(result.type === 'triangle' ? reordered(result) : [])]
    .flatMap((shape) => alignmentsOf(own, shape === result ? other : samplesOf(shape)).map((guess) => ({ ...guess, shape })))
    .filter(({ shape, alignment }) => shape !== result || alignment.swapped || alignment.reversed.includes(true))
    .sort((a, b) => a.gap - b.gap)
    .filter(({ gap }, rank) => gap <= options.tolerance! || (!rank && gap < gapBetween(own, other) / 2));
  for (const { shape, alignment } of guesses) {
    const next = compareFreeforms(source, shape, options, alignment);
    if (isBetter(next, found, options)) found = { ...next, reparametrised: true };
    if (isWithin(found, options)) break;
  }
  return found;
}

function attempt(compare: () => Comparison): Comparison | InputError {
  try {
    return compare();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function compareMatched(source: Brep, result: Brep, options: ProofOptions): Comparison {
  demandSameCounts(source, result);
  let found = attempt(() => compareBreps(source, result, inOrder(source), options));
  if (found instanceof InputError || !isWithin(found, options)) {
    const first = found;
    const second = attempt(() => {
      const match = matchBreps(source, result, options.tolerance! / stretchIn(options));
      return { ...compareBreps(source, result, match, options), reparametrised: true };
    });
    // A fault in the order as it stands says little if the surfaces are not in that order.
    const isShuffled = (): boolean =>
      source.faces.some(({ surface }, i) => gapBetween(samplesOf(surface), samplesOf(result.faces[i].surface)) > options.tolerance!);
    if (second instanceof InputError) found = first instanceof InputError && isShuffled() ? second : first;
    else if (first instanceof InputError || isBetter(second, first, options)) found = second;
  }
  if (found instanceof InputError) throw found;
  return found;
}

/** A lone surface as one face, with only the edges and vertices that its loop uses. */
export function sheetOf(surface: Surface | Triangle): Brep {
  const { vertices, edges, faces } = loneFace(surface);
  const [{ kind, trims }] = faces[0].loops;
  const usedEdges = [...new Set(trims.flatMap(({ edge }) => edge ?? []))];
  const usedVertices = [...new Set(trims.flatMap((trim) => trim.vertices))];
  const ends = ([start, end]: readonly number[]): [number, number] => [usedVertices.indexOf(start), usedVertices.indexOf(end)];
  const renumbered = trims.map((trim) => ({
    ...trim,
    vertices: ends(trim.vertices),
    edge: trim.edge === undefined ? undefined : usedEdges.indexOf(trim.edge),
  }));
  return {
    type: 'brep',
    vertices: usedVertices.map((index) => vertices[index]),
    edges: usedEdges.map((index) => ({ ...edges[index], vertices: ends(edges[index].vertices) })),
    faces: [{ ...faces[0], loops: [{ kind, trims: renumbered }] }],
  };
}

/** Throws an `InputError` if the two have no common parameters: another kind or topology, or a face that is turned round. */
export function compareShapes(source: Shape, result: Shape, options: ProofOptions): Comparison {
  if (sameData(source, result)) return IDENTICAL;
  if (isCurve(source) && isCurve(result)) return compareCurves(source, result, options, () => compareLone(source, result, options));
  if (source.type !== 'brep' && result.type !== 'brep') return compareLone(source, result, options);
  if (source.type === 'brep' && result.type === 'brep') return compareMatched(source, result, options);
  // Rhino saves a lone surface as a Brep of one face. The surface's sides are computed from it.
  const lone = (source.type === 'brep' ? result : source) as Freeform;
  if (isCurve(lone) || nestedRadius(lone)) throw new InputError(`a ${source.type} cannot be compared with a ${result.type}`);
  const [before, after] = [source, result].map((shape) => (shape.type === 'brep' ? shape : sheetOf(lone)));
  const axis = lone.type === 'revolution' ? norm(lone.axis[0]) : 0;
  const slack = constructionError(stretchIn(options) * (Math.max(...boxCorners(looseBox(lone)).map(norm)) + axis));
  return withSlack(slack, options, (own) => compareMatched(before, after, own));
}
