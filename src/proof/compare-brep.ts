/** Two Breps, part against part. Anyone may propose which part is which, and nothing of that is believed. */
import { InputError, within } from '../errors.js';
import { roundUp } from '../geometry/rounding.js';
import type { Brep, Face, Loop, Trim } from '../geometry/types.js';
import { sumOf } from './bound.js';
import { WorstPart, compareFreeforms, isWithin, sameData, stretchIn, type Comparison } from './compare.js';
import { comparePoints } from './compare-points.js';
import { trimMove } from './parameter-curve.js';
import type { ProofOptions } from './prover.js';
import { ALIGNED, flips, mappedTrim, reparametrised, type Alignment } from './reparametrise.js';

/** A surface and its trims share the tolerance, so each is proved more closely until their sum is decided. */
const PRECISIONS = [0.05, 2e-3, 1e-5];
const RETRIMMED = 'it is trimmed in another way';

export interface FaceMatch {
  index: number;
  alignment: Alignment;
  /** `start` is the trim that stands for the source's first. */
  loops: { index: number; start: number }[];
}

/** For each part of the source, the result's. */
export interface BrepMatch {
  faces: FaceMatch[];
  edges: { index: number; reversed: boolean }[];
  vertices: number[];
}

export const inOrder = ({ faces, edges, vertices }: Brep): BrepMatch => ({
  faces: faces.map(({ loops }, index) => ({ index, alignment: ALIGNED, loops: loops.map((_, k) => ({ index: k, start: 0 })) })),
  edges: edges.map((_, index) => ({ index, reversed: false })),
  vertices: [...vertices.keys()],
});

export function demandSameCounts(source: Brep, result: Brep): void {
  for (const key of ['faces', 'edges', 'vertices'] as const) {
    if (source[key].length !== result[key].length) {
      throw new InputError(`it has ${result[key].length} ${key}, and the source has ${source[key].length}`);
    }
  }
}

const isPermutation = (indices: readonly number[], { length }: readonly unknown[]): boolean =>
  indices.length === length && new Set(indices.filter((index) => index >= 0 && index < length)).size === length;

/** Each trim with the result's. An alignment that flips the plane makes the loops run backwards. */
export function pairedTrims(face: Face, other: Face, { alignment, loops }: FaceMatch): [Trim, Trim][] {
  const indices = loops.map(({ index }) => index);
  const isAlike = ({ kind, trims }: Loop, k: number): boolean =>
    kind === other.loops[indices[k]]?.kind && trims.length === other.loops[indices[k]].trims.length;
  if (!isPermutation(indices, other.loops) || !face.loops.every(isAlike)) throw new InputError(RETRIMMED);
  const step = flips(alignment) ? -1 : 1;
  return face.loops.flatMap(({ trims }, k) =>
    trims.map((trim, i): [Trim, Trim] => [trim, other.loops[indices[k]].trims.at((loops[k].start + step * i) % trims.length)!]),
  );
}

function demandSameTopology(source: Brep, result: Brep, { faces, edges, vertices }: BrepMatch): void {
  const joinsSame = (ends: readonly number[], others: readonly number[], backwards: boolean): boolean =>
    ends.every((vertex, end) => vertices[vertex] === others[backwards ? 1 - end : end]);
  const [faceIndices, edgeIndices] = [faces, edges].map((parts) => parts.map(({ index }) => index));
  if (!isPermutation(faceIndices, result.faces) || !isPermutation(edgeIndices, result.edges) || !isPermutation(vertices, result.vertices)) {
    throw new InputError('its faces are joined in another way');
  }
  source.faces.forEach((face, i) =>
    within(`face ${i}`, () => {
      const [other, flipped] = [result.faces[faces[i].index], flips(faces[i].alignment)];
      if ((face.reversed !== other.reversed) !== flipped) throw new InputError('it is turned round');
      for (const [trim, { edge, reversed, vertices: ends }] of pairedTrims(face, other, faces[i])) {
        const expected = trim.edge === undefined ? undefined : edges[trim.edge];
        const runsSame = !expected || (trim.reversed !== reversed) === (flipped !== expected.reversed);
        if (edge !== expected?.index || !runsSame || !joinsSame(trim.vertices, ends, flipped)) throw new InputError(RETRIMMED);
      }
    }),
  );
  source.edges.forEach((edge, i) => {
    const { index, reversed } = edges[i];
    if (!joinsSame(edge.vertices, result.edges[index].vertices, reversed)) throw new InputError(`edge ${i}: it joins other vertices`);
  });
}

/** ‖Q(c′) − S(c)‖ ≤ ‖Q(c′) − S(c′)‖ + ‖S(c′) − S(c)‖, for the trims c and c′. No lower bound follows from the second term. */
function compareFaces(face: Face, other: Face, match: FaceMatch, options: ProofOptions): Comparison {
  const [{ alignment }, { tolerance = Infinity }, stretch] = [match, options, stretchIn(options)];
  const moved = pairedTrims(face, other, match).flatMap(([{ curve: trim }, { curve: given }]) => {
    const { curve, play } = mappedTrim(face.surface, other.surface, alignment, given);
    const shape = reparametrised(trim, curve, { swapped: false, reversed: [flips(alignment)] }).shape as typeof trim;
    return !play && sameData(trim, shape) ? [] : [{ trim, shape, play }];
  });
  let found = compareFreeforms(face.surface, other.surface, { ...options, face }, alignment);
  for (const [round, precision] of moved.length ? PRECISIONS.entries() : []) {
    const surface = round
      ? compareFreeforms(face.surface, other.surface, { ...options, face, precision, sufficient: 0 }, alignment)
      : found;
    const left = (tolerance - surface.attained) / stretch;
    const move = moved.reduce(
      (most, { trim, shape, play }) =>
        Math.max(most, trimMove(face.surface, trim, shape, { play, precision, tolerance: left, sufficient: most })),
      0,
    );
    found = {
      ...surface,
      bound: sumOf(surface.bound, roundUp(stretch * move)),
      ...(stretch * move > tolerance / 100 && { cause: RETRIMMED }),
    };
    if (isWithin(found, options) || move > left) break;
  }
  return found;
}

/** Throws an `InputError` unless the match keeps every loop, every joint and every face's outward side. */
export function compareBreps(source: Brep, result: Brep, match: BrepMatch, options: ProofOptions): Comparison {
  demandSameCounts(source, result);
  demandSameTopology(source, result, match);
  const worst = new WorstPart(options);
  match.faces.forEach((face, i) => worst.include(`face ${i}`, (own) => compareFaces(source.faces[i], result.faces[face.index], face, own)));
  match.edges.forEach(({ index, reversed }, i) =>
    worst.include(`edge ${i}`, (own) =>
      compareFreeforms(source.edges[i].curve, result.edges[index].curve, own, { swapped: false, reversed: [reversed] }),
    ),
  );
  match.vertices.forEach((index, i) =>
    worst.include(`vertex ${i}`, (own) =>
      comparePoints(Float64Array.from(source.vertices[i].point), Float64Array.from(result.vertices[index].point), own),
    ),
  );
  return worst.comparison;
}
