/** The parameters on which an angle is wanted. */
import { surfaceDomain } from '../../geometry/domain.js';
import { surfaceDerivatives } from '../../geometry/evaluate.js';
import { curveSpans, toHomogeneous } from '../../geometry/spline/net.js';
import { radiusAbout } from '../../geometry/rounding.js';
import { TrimRegion } from '../../geometry/trimming/region.js';
import type { Face, NurbsSurface, Range } from '../../geometry/types.js';
import { cross, norm } from '../../geometry/vector.js';
import { splineForm } from '../enclosure.js';

/** False only if no point of the rectangle is wanted. */
export type Region = (us: Range, vs: Range) => boolean;

/** A rectangle grows by this share of the trims' reach, which is a thousand times what halving them this often can round. */
const PADDING = 1e-10;
const HALVINGS = 30;

function regionWithin({ loops }: Face): Region {
  const forms = loops.map(({ trims }) => trims.map(({ curve }) => splineForm(curve)));
  if (!forms.flat().length || !loops.some(({ kind }) => kind === 'outer')) return () => true;
  const pad = forms.flat().reduce((most, { net, slack }) => Math.max(most, slack + PADDING * radiusAbout(net.points)), 0);
  const region = new TrimRegion(
    forms.map((loop) => loop.flatMap(({ net }) => curveSpans(net)).map((span) => ({ net: toHomogeneous(span) }))),
  );
  return (us, vs) => region.classify([us[0] - pad, us[1] + pad], [vs[0] - pad, vs[1] + pad], HALVINGS) !== 'outside';
}

/** Of the faces on one surface. Most proofs never ask, so the trims are only looked at then. */
export function regionOf(faces: readonly Face[]): Region {
  const regions: Region[] = [];
  return (us, vs) => faces.some((face, i) => (regions[i] ??= regionWithin(face))(us, vs));
}

/** Enough to find a face that is a thousandth of its surface across. */
const MOST_RECTANGLES = 20_000;

/** Whether a surface seems to have this much area in the region. It is sampled, from the inside, and no bound rests on it. */
export function hasArea(surface: NurbsSurface, region: Region, area: number): boolean {
  const halves = ([from, to]: Range): Range[] => [
    [from, (from + to) / 2],
    [(from + to) / 2, to],
  ];
  const queue = [surfaceDomain(surface)];
  let found = 0;
  for (let at = 0; at < Math.min(queue.length, MOST_RECTANGLES) && found < area; at++) {
    const [us, vs] = queue[at];
    if (!region(us, vs)) continue;
    const [u, v] = [us, vs].map(([from, to]) => (from + to) / 2);
    // The first three levels are too coarse for one sample each.
    if (at > 20 && [...us, u].every((s) => [...vs, v].every((t) => region([s, s], [t, t])))) {
      const [, along, across] = surfaceDerivatives(surface, u, v, 1);
      found += norm(cross(along, across)) * (us[1] - us[0]) * (vs[1] - vs[0]);
    } else for (const half of halves(us)) queue.push(...halves(vs).map((other): [Range, Range] => [half, other]));
  }
  return found >= area;
}
