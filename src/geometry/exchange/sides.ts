import { boxOfPoints } from '../box.js';
import { surfaceDomain } from '../domain.js';
import { backwards, flattenPolyCurve } from '../spline/curve-part.js';
import { curveEnds } from '../trimming/bare.js';
import type { Brep, Curve, Face, Surface } from '../types.js';
import type { Border, OrientedEdge, Shell } from './types.js';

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

/**
 * A reader with no pcurves can tell which side of a seam an edge is on only once it has met the seam. Between its two uses
 * at a pole, the loop starts on it whichever way it is listed.
 */
function fromSeam(loop: readonly OrientedEdge[]): OrientedEdge[] {
  const met = new Set<number>();
  const start = Math.max(
    0,
    loop.findIndex(({ edge }) => met.size === met.add(edge).size),
  );
  return [...loop.slice(start), ...loop.slice(0, start)];
}

/** A face's loops with no poles, the outer one first, on a carrier whose normal is `facing` (1 or −1) times its surface's. */
export function loopsOn({ loops }: Face, facing: number): OrientedEdge[][] {
  return loops
    .toSorted((a, b) => Number(a.kind === 'inner') - Number(b.kind === 'inner'))
    .map(({ trims }) => trims.flatMap(({ edge, reversed }) => (edge === undefined ? [] : { edge, reversed })))
    .filter(({ length }) => length)
    .map((loop) => fromSeam(facing < 0 ? reversedLoop(loop) : loop));
}

/** Whether a loop runs along seams to two poles, and along other edges between them. */
export function hasHoleAcrossSeam({ loops }: Face): boolean {
  return loops.some(({ trims }) => {
    const atPoles = trims.filter(({ edge }, i) => edge === undefined && trims.at(i - 1)!.edge === trims[(i + 1) % trims.length].edge);
    return atPoles.length > 1 && trims.length > 3 * atPoles.length;
  });
}

/** A face's loops as runs of curves, the outer one first. They run the other way if the face is `turned` over. */
export function bordersOf({ edges }: Brep, { loops }: Face, turned: boolean): Border[] {
  return loops
    .toSorted((a, b) => Number(a.kind === 'inner') - Number(b.kind === 'inner'))
    .map(({ trims }) => (turned ? trims.toReversed() : trims))
    .map((trims) => ({
      edges: trims.flatMap(({ edge, reversed }) =>
        edge === undefined ? [] : reversed === turned ? edges[edge].curve : backwards(edges[edge].curve),
      ),
      trims: trims.map(({ curve }) => (turned ? backwards(curve) : curve)),
    }));
}

/** Whether the trims are exactly the four sides of the domain. They then are that with any parameters. */
export function isWholeBorder(surface: Surface, trims: readonly Curve[]): boolean {
  const domain = surfaceDomain(surface);
  const sideOf = (trim: Curve): string | undefined => {
    const [only, other] = trim.type === 'polycurve' ? flattenPolyCurve(trim).segments.map(({ curve }) => curve) : [trim];
    if (other || only.type !== 'curve') return undefined;
    const [{ min, max }, ends] = [boxOfPoints(only.points), curveEnds(trim)];
    const fixed = [0, 1].find((d) => min[d] === max[d] && domain[d].includes(min[d]));
    if (fixed === undefined) return undefined;
    const along = ends.map((end) => end[1 - fixed]).sort((a, b) => a - b);
    const spans = [along, [min[1 - fixed], max[1 - fixed]]].every((range) => String(range) === String(domain[1 - fixed]));
    return spans ? `${fixed} ${min[fixed]}` : undefined;
  };
  const sides = trims.map(sideOf);
  return trims.length === 4 && new Set(sides.filter(Boolean)).size === 4;
}
