/** The faces that a stored band is on today. */
import { InputError, within } from '../../errors.js';
import type { Band } from '../../model/bands.js';
import { calloutLabel } from '../../model/callout.js';
import { describeObject } from '../../model/model.js';
import { facesNow, isOnSameShape, type BandSite } from '../../tolerance/band-faces.js';

/** Undefined for a band on the whole object. */
export function facesOfBand(band: Band, site: BandSite, caveats: Set<string>): number[] | undefined {
  const [owner, label] = [describeObject(site.object), calloutLabel(band.callout)];
  if (!band.faces) {
    if (!within(owner, () => isOnSameShape(band, site))) {
      caveats.add(`The ${owner} has been moved or edited since it was annotated. Its bands were applied to it as it is now.`);
    }
    return undefined;
  }
  return facesNow(band, site).map((face, i) => {
    const was = band.faces![i];
    if (face === undefined) {
      throw new InputError(
        `${owner}: the band ${label} no longer fits its face ${was}, which has been moved, edited or renumbered: annotate it again`,
      );
    }
    if (face !== was) {
      caveats.add(`The faces of ${owner} have been renumbered since it was annotated. Its bands were found again by their shape.`);
    }
    return face;
  });
}
