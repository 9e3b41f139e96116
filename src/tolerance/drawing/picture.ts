/** A zone, drawn. */
import type { Curve } from '../../geometry/types.js';
import { addScaled, distance } from '../../geometry/vector.js';
import { narrowestWidth, zoneLimits, zoneReach, type Callout } from '../../model/callout.js';
import type { CurvePlane } from '../side.js';
import type { Subject } from '../subject.js';
import type { Figure } from '../../model/figure.js';
import { polylineThrough, type Picture } from './figure.js';
import { limitMesh } from './limit-mesh.js';
import { outlinesOf } from './outline.js';
import { skinOfFaces, skinOfMesh, tessellateWithin, type Skin } from './skin.js';
import { affordableTolerance, samplesAlong, type CurveSample } from './curve-samples.js';
import { TUBE_SIDES, tubeAlong } from './tube.js';

/** A drawing is true to this share of the zone's width. */
export const DRAWING_SHARE = 1 / 20;

/** Of that, for the chords of a face's mesh. The rest is for its rounds and mitres. */
const CHORD_SHARE = 0.8;

export const endsMeet = (samples: readonly CurveSample[], tolerance: number): boolean =>
  distance(samples[0].point, samples.at(-1)!.point) <= tolerance;

/** As many samples as make a tube of `budget` triangles. */
export const samplesWithin = (budget: number): number => budget / (2 * TUBE_SIDES);

function curvePicture(curve: Curve, plane: CurvePlane | undefined, callout: Callout, wanted: number, budget: number): Picture {
  const tolerance = affordableTolerance(curve, wanted, samplesWithin(budget));
  const reach = zoneReach(callout);
  const samples = samplesAlong(curve, reach, tolerance);
  if (!samples.length) return { figures: [], tolerance, failures: [] };
  if (plane) {
    const figures = outlinesOf(samples, plane, callout, tolerance).flatMap(({ points, limit }) => {
      const geometry = polylineThrough(points);
      return geometry ? { geometry, limit } : [];
    });
    return { figures, tolerance, failures: [] };
  }
  const geometry = tubeAlong(samples, endsMeet(samples, wanted), ({ point, share }, normal) =>
    addScaled(point, normal, zoneLimits(callout, share)[1]),
  );
  return { figures: [{ geometry, offset: reach }], tolerance, failures: [] };
}

/** True to a twentieth of the zone's width, unless a mesh would then need more than about `budget` triangles. */
export function zonePicture(subject: Subject, callout: Callout, faces: readonly number[] | undefined, budget: number): Picture {
  const [wanted, reach] = [DRAWING_SHARE * narrowestWidth(callout), zoneReach(callout)];
  const limitsOf = (skin: Skin, tolerance: number): Figure[] =>
    (['upper', 'lower'] as const).flatMap((limit, i) => {
      const offset = zoneLimits(callout)[1 - i];
      const geometry = limitMesh(skin, offset, tolerance);
      return geometry.triangles.length ? { geometry, limit, offset } : [];
    });
  if (subject.kind === 'curve') return curvePicture(subject.geometry, subject.plane, callout, wanted, budget);
  if (subject.kind === 'mesh') {
    return { figures: limitsOf(skinOfMesh(subject.geometry, reach, wanted / 2), wanted), tolerance: wanted, failures: [] };
  }
  const options = { chordTolerance: CHORD_SHARE * wanted, offset: reach, faces };
  const { meshes, failures, chordTolerance } = tessellateWithin(subject.geometry, options, budget);
  const tolerance = chordTolerance > options.chordTolerance ? chordTolerance / CHORD_SHARE : wanted;
  return { figures: limitsOf(skinOfFaces(subject.geometry, meshes, subject.signs), tolerance), tolerance, failures };
}
