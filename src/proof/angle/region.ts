/** The parameters on which an angle is wanted. */
import { curveSpans, toHomogeneous } from '../../geometry/spline/net.js';
import { radiusAbout } from '../../geometry/rounding.js';
import { TrimRegion } from '../../geometry/trimming/region.js';
import type { Face, Range } from '../../geometry/types.js';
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
