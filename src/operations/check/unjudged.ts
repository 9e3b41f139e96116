/** Points that no zone judged, and that may be a fault of a banded face all the same. */
import { pointAt } from '../../geometry/vector.js';
import type { Deviations } from '../../model/measured.js';
import { describeObject } from '../../model/model.js';
import type { Units } from '../../model/units.js';
import { formatLength, plural } from '../../model/wording.js';
import { isAcrossWall } from '../../tolerance/fit/correspondence.js';
import { spreadIndices } from '../../tolerance/fit/motion.js';
import type { Nominal } from '../../tolerance/nearest/nominal.js';
import { narrowestOf, type Part, type Targets } from './targets.js';

/** How many searches of one banded face are spent on finding a point behind one. */
const MOST_SEARCHES = 20_000;

type Found = Deviations & { nearest: Uint32Array };

const nameOf = ({ object, face }: Part): string => `${face === undefined ? '' : `face ${face} of `}${describeObject(object)}`;

/** Of the points inside the material, the one that is least far behind a banded face. */
function behindBand(
  nominal: Nominal,
  parts: readonly Part[],
  { points }: Found,
  sunk: readonly number[],
): { index: number; part: number; depth: number } | undefined {
  const banded = [...parts.keys()].filter((part) => parts[part].targets.length);
  let best: ReturnType<typeof behindBand>;
  for (const at of spreadIndices(sunk.length, Math.ceil(MOST_SEARCHES / banded.length))) {
    const point = pointAt(points, sunk[at]);
    for (const part of banded) {
      const { side, distance } = nominal.nearestOn(part, ...point);
      if (side < 0 && distance < (best?.depth ?? Infinity) && isAcrossWall(nominal, part, point)) {
        best = { index: sunk[at], part, depth: distance };
      }
    }
  }
  return best;
}

export function unjudgedWarnings(nominal: Nominal, { parts, targets }: Targets, found: Found, units: Units): string[] {
  const { deviations, nearest, lines } = found;
  const reach = narrowestOf(targets) / 2;
  const stray: number[] = [];
  deviations.forEach((deviation, i) => Math.abs(deviation) > reach && !parts[nearest[i]].targets.length && stray.push(i));
  if (!stray.length) return [];
  const length = (size: number): string => formatLength(Math.abs(size), units, 4);
  const place = (i: number): string => (lines ? `line ${lines[i]}` : `point ${i}`);
  const worst = stray.reduce((a, b) => (Math.abs(deviations[b]) > Math.abs(deviations[a]) ? b : a));
  const behind = behindBand(
    nominal,
    parts,
    found,
    stray.filter((i) => deviations[i] < 0),
  );
  return [
    [
      `NOT JUDGED: ${plural(stray.length, 'point')} more than ${length(reach)} from the nominal, where it has no band.`,
      `The furthest is ${place(worst)}, ${length(deviations[worst])} from ${nameOf(parts[nearest[worst]])}.`,
      ...(behind
        ? [
            `Inside the material, ${place(behind.index)} is ${length(behind.depth)} behind the banded ${nameOf(parts[behind.part])}:`,
            'if it was measured there, it is a dent that the verdict leaves out.',
          ]
        : []),
    ].join(' '),
  ];
}
