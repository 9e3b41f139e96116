/** Which side of its loops a face is on. */
import type { Point } from '../types.js';
import type { Chart } from './charts/chart.js';
import { isAtPole, type Outline } from './links.js';
import { boxOfChain, encloses, endOf, reversedLink, samplesOf, signedArea, startOf, type Chain } from './loops.js';

/** The signed area between a chain and the line where the parameter across `axis` is `base`. Periods and a pole there add nothing. */
function areaAbove(chain: Chain, axis: number, base: number): number {
  const area = (points: Point[]): number =>
    points.slice(1).reduce((sum, to, i) => sum + ((to[1 - axis] + points[i][1 - axis]) / 2 - base) * (to[axis] - points[i][axis]), 0);
  return (axis ? 1 : -1) * chain.reduce((sum, link) => sum + area(samplesOf(link)), 0);
}

/**
 * Puts the face on the left of each chain. On a plane, a cylinder or a cone the largest is the outer one, whatever the file says,
 * and `turned` is that chain if it ran the other way. On a sphere or a torus either side of a loop could be the face.
 */
export function oriented({ periods, senseInDoubt }: Chart, { chains, poles: all }: Outline): { chains: Chain[]; turned?: Chain } {
  const axis = periods.findIndex(Boolean);
  const windingOf = (chain: Chain): number =>
    axis < 0 ? 0 : Math.round(chain.reduce((sum, link) => sum + endOf(link)[axis] - startOf(link)[axis], 0) / periods[axis]);
  const isClear = (links: Chain): boolean => !windingOf(links) && !links.some((link) => isAtPole(startOf(link), all));
  const poles = senseInDoubt && isClear(chains.flat()) ? [] : all;
  if (!chains.length || periods.every(Boolean) || (axis >= 0 && poles.length > 1)) return { chains };
  const base = axis < 0 ? 0 : (poles[0]?.at ?? boxOfChain(chains.flat())[1 - axis][0]);
  const areas = chains.map((chain) => (axis < 0 ? signedArea(chain) : areaAbove(chain, axis, base)));
  const outer = areas.reduce((best, area, i) => (Math.abs(area) > Math.abs(areas[best]) ? i : best), 0);
  const isBackwards = (chain: Chain, i: number): boolean => {
    if (i === outer) return areas[i] < 0;
    // A ring may have no area, so it goes against the outer one.
    if (!poles.length && windingOf(chain)) return windingOf(chain) * windingOf(chains[outer]) * areas[outer] > 0;
    const isIsland = axis < 0 && areas[i] * areas[outer] > 0 && !encloses(chains[outer], chain);
    return isIsland ? areas[i] < 0 : areas[i] > 0;
  };
  return {
    chains: chains.map((chain, i) => (isBackwards(chain, i) ? chain.map(reversedLink).reverse() : chain)),
    turned: areas[outer] < 0 ? chains[outer] : undefined,
  };
}
