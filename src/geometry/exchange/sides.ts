import type { Face } from '../types.js';
import type { OrientedEdge, Shell } from './types.js';

/** How a Brep's faces bound material. */
export interface Sides {
  /** For each face, the factor (1 or −1) that turns Sᵤ × Sᵥ out of the material. */
  signs: number[];
  /** A solid's voids follow it. */
  shells: Shell[];
}

export function reversedLoop(loop: readonly OrientedEdge[]): OrientedEdge[] {
  return loop.map(({ edge, reversed }) => ({ edge, reversed: !reversed })).reverse();
}

/** A face's loops with no poles, the outer one first, on a carrier whose normal is `facing` (1 or −1) times its surface's. */
export function loopsOn({ loops }: Face, facing: number): OrientedEdge[][] {
  return loops
    .toSorted((a, b) => Number(a.kind === 'inner') - Number(b.kind === 'inner'))
    .map(({ trims }) => trims.flatMap(({ edge, reversed }) => (edge === undefined ? [] : { edge, reversed })))
    .filter(({ length }) => length)
    .map((loop) => (facing < 0 ? reversedLoop(loop) : loop));
}
