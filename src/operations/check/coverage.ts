/** Which of the banded faces and curves were measured. */
import { isCurve } from '../../geometry/domain.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, distance, pointAt, subtract } from '../../geometry/vector.js';
import type { Coverage, Unmeasured } from '../../model/check-report.js';
import { axesAround } from '../../tolerance/moments.js';
import type { Survey } from './survey.js';
import { narrowestOf, type Targets } from './targets.js';

/** Of one face's points, so many are tried for one that is clear of its edges. */
const MOST_TRIES = 3000;

/** The parts that have a judged point. One on a face's very edge may be its neighbour's, and counts only if a callout has no other. */
export function measuredParts({ nominal, parts }: Targets, { points, nearest, places }: Survey): Set<number> {
  const [counts, seen, margins] = [0, 1, 2].map(() => new Float64Array(parts.length));
  const isClear = (part: number, point: Point): boolean => {
    const { away, normal } = nominal.nearestOn(part, ...point);
    if (!normal || isCurve(parts[part].object.geometry)) return true;
    const foot = subtract(point, away);
    const reach = (margins[part] ||= Math.min(narrowestOf(parts[part].targets), nominal.breadthOf(part) / 5));
    const ways = axesAround(normal).slice(0, 2);
    return ways.every((way) =>
      [reach, -reach].every((step) => nominal.nearestOn(part, ...addScaled(foot, way, step)).distance <= reach / 2),
    );
  };
  for (let i = 0; i < nearest.length; i++) if (!Number.isNaN(places[i])) counts[nearest[i]]++;
  const clear = new Set<number>();
  nearest.forEach((part, i) => {
    if (Number.isNaN(places[i]) || clear.has(part) || seen[part]++ % Math.ceil(counts[part] / MOST_TRIES)) return;
    if (Math.abs(places[i]) > 1 || isClear(part, pointAt(points, i))) clear.add(part);
  });
  const served = new Set([...clear].flatMap((part) => parts[part].targets));
  return new Set(
    [...parts.keys()].filter((part) => clear.has(part) || (counts[part] && parts[part].targets.some((target) => !served.has(target)))),
  );
}

/** Near its middle. */
function placeOn(samples: readonly Point[]): Point {
  const middle = [0, 1, 2].map((axis) => samples.reduce((sum, point) => sum + point[axis], 0) / samples.length) as Point;
  return samples.reduce((best, point) => (distance(point, middle) < distance(best, middle) ? point : best));
}

/** A part with no extent cannot be measured, and does not count. */
export function coverageOf({ nominal, parts }: Targets, measured: ReadonlySet<number>): Coverage {
  const banded = [...parts.keys()].filter((part) => parts[part].targets.length && nominal.has(part));
  const unmeasured = banded
    .filter((part) => !measured.has(part))
    .map((part): Unmeasured => {
      const { object, face, side, instances } = parts[part];
      return {
        object: object.id,
        ...(face !== undefined && { face }),
        ...(side !== undefined && { side }),
        ...(instances.length && { instances: instances.map(({ id }) => id) }),
        at: placeOn(nominal.samplesOf(part, Infinity)),
      };
    });
  const curves = banded.filter((part) => isCurve(parts[part].object.geometry)).length;
  const of = !curves ? 'faces' : curves === banded.length ? 'curves' : 'faces and curves';
  return { of, banded: banded.length, measured: banded.length - unmeasured.length, unmeasured };
}
