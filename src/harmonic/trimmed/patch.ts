/** One trimmed patch through any closed boundary. */
import { boxOfPoints } from '../../geometry/box.js';
import { clamp } from '../../geometry/range.js';
import { bezierKnots } from '../../geometry/spline/bspline.js';
import { bezierSurface } from '../../geometry/spline/net.js';
import type { Point, Range } from '../../geometry/types.js';
import { add, addScaled, cross, dot, normalize, scale, subtract } from '../../geometry/vector.js';
import { degreesBetween } from '../measure.js';
import { findStray } from '../rim/joint.js';
import { isHeld, type Limits, type Rim } from '../rim/rim.js';
import { facing, heightsOf } from '../rim/stations.js';
import { domainsOf, type Domain } from './domains.js';
import { finished, fitOver, gapAim, pinned, type FitSettings, type Fitted } from './fit.js';
import type { Energy } from './step.js';

export interface TrimmedPatch extends Fitted {
  domain: Domain['kind'];
  energy: Energy;
}

export interface TrimmedSettings extends Limits {
  biharmonic?: boolean;
  degree?: number;
}

export const TRIMMED_DEGREES: Range = [2, 7];
/** For one hole, in multiplications and not in seconds, so that results repeat. */
const MOST_WORK = 3e9;

/** The plane of a flat boundary, if its neighbours allow one. */
function flatPatch(rim: Rim, settings: FitSettings): Fitted | undefined {
  const stations = rim.loops.flatMap((loop) => loop.stations);
  const normal = facing(rim.loops[0].stations);
  const [low, high] = heightsOf(stations, normal);
  if (high - low > 2 * gapAim(rim, settings)) return undefined;
  if (stations.some((station) => isHeld(station) && degreesBetween(station.normal, normal) > settings.angle / 2)) return undefined;
  const origin = addScaled(stations[0].point, normal, (low + high) / 2);
  const y = normalize(cross(normal, stations.find(({ piece }) => !piece.tiny)!.tangent));
  const x = cross(y, normal);
  const loops = rim.loops.map((loop) =>
    loop.stations.map(({ point }): Point => [dot(subtract(point, origin), x), dot(subtract(point, origin), y), 0]),
  );
  const { min, max } = boxOfPoints(loops.flat(2));
  const net = bezierSurface([min, max].map(([u]) => [min, max].map(([, v]) => add(origin, addScaled(scale(x, u), y, v)))));
  const surface = { ...net, knots: [bezierKnots(1, [min[0], max[0]]), bezierKnots(1, [min[1], max[1]])] as const };
  return finished(rim, { surface, pins: pinned(rim, { kind: 'projection', loops }) }, settings);
}

/** The less the better: a patch that only misses the angle is the nearest to being of use. */
const badness = ({ faults }: Fitted, { tolerance }: Limits): number =>
  faults.reduce((sum, { kind, value = 0 }) => sum + (kind === 'angle' ? value : kind === 'gap' ? 200 + value / tolerance : 1e6), 0);

/** The first patch that has no fault, or else the least bad. Undefined if the boundary crosses itself in every domain. */
export function trimmedPatch(rim: Rim, { biharmonic, degree = 3, ...limits }: TrimmedSettings): TrimmedPatch | undefined {
  if (!rim.span.inward.length || !(rim.span.width > 1e-9 * rim.span.reach)) return undefined;
  const isTangent = rim.loops.some(({ stations }) => stations.some(isHeld));
  const energy = isTangent ? 'even-curvature' : biharmonic ? 'thin-plate' : 'harmonic';
  const settings: FitSettings = { ...limits, energy, degree: clamp(degree, TRIMMED_DEGREES) };
  const flat = flatPatch(rim, settings);
  if (flat && flat.faults.every(({ kind }) => kind === 'fold')) return { ...flat, domain: 'projection', energy };
  let best: TrimmedPatch | undefined;
  const budget = { work: MOST_WORK };
  for (const domain of domainsOf(rim, limits.tolerance)) {
    const fitted = fitOver(rim, domain, settings, budget);
    const patch: TrimmedPatch = {
      ...fitted,
      faults: [...fitted.faults, ...findStray(rim, fitted.area, fitted.points)],
      domain: domain.kind,
      energy,
    };
    if (!patch.faults.length) return patch;
    if (!best || badness(patch, limits) < badness(best, limits)) best = patch;
    if (budget.work <= 0) break;
  }
  return best;
}
