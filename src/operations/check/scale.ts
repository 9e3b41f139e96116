/** A scan in the wrong units can pass: shrunk to a speck, it fits any face. */
import { InputError } from '../../errors.js';
import { boxCentre, boxDiagonal, boxOfPoints } from '../../geometry/box.js';
import type { Point } from '../../geometry/types.js';
import { distance, norm, pointAt, scale } from '../../geometry/vector.js';
import { unitScale, type Units } from '../../model/units.js';
import { formatLength } from '../../model/wording.js';
import { spreadIndices } from '../../tolerance/fit/motion.js';
import { median } from '../../tolerance/scan/outliers.js';
import type { Measurement } from './measurement.js';
import { narrowestOf, type Targets } from './targets.js';

const USUAL: readonly Units[] = ['mm', 'm', 'in', 'cm', 'um', 'ft'];
const SAMPLE = 300;

/** Without the few that lie far from the rest, or the repeated zeros that a scanner writes where it saw nothing. */
function bulkOf(points: Float64Array): Point[] {
  const spread = spreadIndices(points.length / 3, SAMPLE).map((index) => pointAt(points, index));
  const sample = [...new Map(spread.map((point) => [point.join(), point])).values()];
  const middle = [0, 1, 2].map((axis) => median(sample.map((point) => point[axis]))) as Point;
  const reach = 10 * median(sample.map((point) => distance(point, middle)));
  return sample.filter((point) => distance(point, middle) <= reach);
}

/** Throws if the points' size and place suggest other units than they were read in. `isFitted`: their place is yet to be found. */
export function refuseOtherUnits(
  { points, units: read, statesUnits, file }: Measurement,
  { nominal, parts, targets, units }: Targets,
  standOff: number,
  isFitted: boolean,
): void {
  const bulk = bulkOf(points);
  const box = boxOfPoints(bulk.flat());
  const [span, whole, banded] = [boxDiagonal(box), nominal.sizeOf(), nominal.sizeOf((part) => parts[part].targets.length > 0)];
  // The nearest usual units differ by a factor of 2.54.
  if (!span || (span > 0.45 * banded && span < 1.8 * whole)) return;
  const gapAt = (factor: number): number =>
    median(bulk.map((point) => Math.abs(nominal.nearest(...scale(point, factor)).distance - Math.abs(standOff)))) / (factor * span);
  const isInPlace = gapAt(1) < 0.05;
  const own = read === 'none' ? 'mm' : read;
  const candidates = USUAL.flatMap((unit) => {
    const [ofScan, ofNominal] = [
      { unit, nominalUnit: own },
      { unit: own, nominalUnit: unit },
    ];
    // Where neither has units, one of them is likeliest in millimetres, and the other in something larger.
    return units !== 'none' ? ofScan : read !== 'none' ? ofNominal : unit === 'um' ? [] : [ofScan, ofNominal];
  })
    .map((pair) => ({ ...pair, factor: unitScale(pair.unit, pair.nominalUnit) }))
    .filter(({ factor }) => factor !== 1 && factor * span < 1.3 * whole)
    .map((candidate) => ({
      ...candidate,
      // A small portion's faults are large beside its own size.
      gap: gapAt(candidate.factor) * Math.min(1, (4 * candidate.factor * span) / banded),
      misfit: Math.min(...[whole, banded].map((size) => Math.abs(Math.log((candidate.factor * span) / size)))),
    }))
    // A portion of the part counts too, if larger units put it there.
    .filter(({ factor, gap }) => factor * span > banded / 4 || (factor > 1 && gap < 0.05))
    .sort((a, b) => a.misfit - b.misfit);
  const placed = candidates.find(({ gap }) => gap < 0.05);
  const likely = placed ?? candidates.at(0);
  const isSpeck = span < 3 * narrowestOf(targets);
  // Smaller units draw a scan in towards the origin.
  const isByOrigin = norm(boxCentre(box)) < (isInPlace && !isSpeck ? 2 : 5) * span;
  const isSuspect = (): boolean => {
    if (span > whole) return !!likely && !isInPlace;
    if (placed) return isSpeck || !(isInPlace && (statesUnits || placed.gap > 3 * gapAt(1) + 0.005));
    const isTelling = span < banded / 8 || (!!likely && likely.misfit < 0.2);
    return isTelling && (isFitted ? isByOrigin || isSpeck || !isInPlace : !!likely && isByOrigin && (isSpeck || !isInPlace));
  };
  if (!isSuspect()) return;

  const ratio = Number((likely ? 1 / likely.factor : span / whole).toPrecision(4));
  const share = ratio < 1 ? `1/${Number((1 / ratio).toPrecision(3))} of` : `${ratio} times`;
  const sizes = `it spans ${formatLength(span, units)}, and the nominal ${formatLength(whole, units)}`;
  const advice =
    units === 'none'
      ? `The nominal has no units: give --nominal-units and --units${likely ? `, likely --nominal-units ${likely.nominalUnit} --units ${likely.unit}` : ''}`
      : likely
        ? `Its unit is likely ${likely.unit}: give --units ${likely.unit}, or --units ${own} if that is its true size`
        : `Give its unit with --units, or --units ${own} if that is its true size`;
  throw new InputError(`${file ? `${file}: ` : ''}the scan is about ${share} the part: ${sizes}. ${advice}`);
}
