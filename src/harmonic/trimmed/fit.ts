/** A trimmed patch over one domain, refined until it meets the boundary and the neighbours, or until the work runs out. */
import { curvePoint, surfacePoint } from '../../geometry/evaluate.js';
import { spanSamples } from '../../geometry/projection.js';
import type { NurbsCurve, NurbsSurface } from '../../geometry/types.js';
import { distance, dot } from '../../geometry/vector.js';
import { degreesBetween } from '../measure.js';
import { allowedGap, isApart, isTurned, jointFaults, readJoint, type Fault, type Reading } from '../rim/joint.js';
import { conflictNear, isHeld, type Limits, type Rim } from '../rim/rim.js';
import { baseSheet } from './base.js';
import type { Domain } from './domains.js';
import { covering, densified, firstSheet, footOn, normalAt, polygonsOf, refined, workOf, type Pin, type Sheet } from './sheet.js';
import { slid, stepped, type Energy, type Weights } from './step.js';
import { findFolds, surveyOf, type Survey } from './survey.js';
import { senseOf, trimsOf } from './trims.js';

export interface FitSettings extends Limits {
  degree: number;
  energy: Energy;
}

export interface Fitted extends Survey {
  surface: NurbsSurface;
  /** One for each piece, loop by loop. */
  trims: NurbsCurve[][];
  readings: Reading[];
  faults: Fault[];
}

/** The multiplications that are left. */
export interface Budget {
  work: number;
}

interface Aims {
  gap: number;
  angle: number;
  /** Whether its normal is given up. */
  isFree(pin: Pin): boolean;
}

/** The fit aims at this share of each limit, which leaves room for the trims and for what lies between the pins. */
const AIM = 0.5;
/** The share of a side that the fit gives up from a corner that allows no tangent patch: at first, and if that fails. */
const GIVEN_UP = [0.025, 0.09];
/** What a slope's error costs against the energy, in units of the hole's width. */
const STIFFNESS = 2000;
/** Across the first sheet. Only the boundary is refined later, and without slopes there the inside needs more. */
const FIRST_SPANS = { 'even-curvature': 4, harmonic: 8, 'thin-plate': 8 };
const MOST_ROUNDS = 24;
/** Rounds without a gain, after which the fit stops. */
const PATIENCE = 3;
/** What a pin costs in a round, in multiplications. */
const PIN_WORK = 2e4;
/** A step that moves the inside by less than this share of the width has settled. */
const SETTLED = 0.003;
const MOST_PULL = 1000;

export function pinned({ loops }: Rim, { loops: uvs, ends }: Domain): Pin[][] {
  const n = uvs[0].length;
  const sideOf = (i: number): number | undefined => ends?.findIndex((from, k) => (i - from + n) % n < (ends[(k + 1) % 4] - from + n) % n);
  return loops.map(({ stations }, k) => stations.map((station, i) => ({ ...station, uv: uvs[k][i], pull: [1, 1], side: sideOf(i) })));
}

/** A tolerance that is wide for the hole would let the patch tilt within it. */
export const gapAim = ({ span }: Rim, { tolerance }: Limits): number => Math.min(AIM * tolerance, span.width / 200);

/** Trims the sheet, and judges the result at samples of its own. */
export function finished(rim: Rim, sheet: Sheet, settings: FitSettings): Fitted {
  const trims = trimsOf(sheet, gapAim(rim, settings) / 8);
  const surface = covering(
    sheet.surface,
    trims.flat().flatMap(({ points }) => [...points]),
    0.01,
  );
  const joints = rim.loops.map((loop, k) => {
    const trimOf = new Map(loop.pieces.map((piece, i) => [piece, trims[k][i]]));
    return readJoint(
      loop,
      sheet.pins[k],
      ({ piece, t }) => {
        const uv = curvePoint(trimOf.get(piece)!, senseOf(piece) * t);
        return { point: surfacePoint(surface, uv[0], uv[1]), normal: normalAt(surface, uv) };
      },
      settings,
    );
  });
  const polygons = trims.map((loop) =>
    loop.flatMap((trim) =>
      spanSamples(trim, 8, 1500 / loop.length)
        .slice(1)
        .map((t) => curvePoint(trim, t)),
    ),
  );
  const corners = trims.flat().map(({ points }) => points[0]);
  return {
    surface,
    trims,
    readings: joints.flat(),
    faults: [
      ...findFolds(surface, polygons, settings.tolerance).map((at): Fault => ({ kind: 'fold', at })),
      ...rim.loops.flatMap((loop, k) => jointFaults(loop, joints[k], settings)),
    ],
    ...surveyOf({ ...sheet, surface }, polygons, corners, settings.energy),
  };
}

/** The pins that miss their aims, each of which then pulls harder, and the worst miss as a multiple of its aim. */
function missedPins(rim: Rim, { surface, pins }: Sheet, aims: Aims): { missed: Set<Pin>; worst: number } {
  const missed = new Set<Pin>();
  let worst = 0;
  pins.forEach((loop, k) => {
    for (const pin of loop) {
      const gap = distance(surfacePoint(surface, pin.uv[0], pin.uv[1]), pin.point);
      const angle = isHeld(pin) && !aims.isFree(pin) ? degreesBetween(normalAt(surface, pin.uv), pin.normal) : 0;
      const errors = [gap > aims.gap ? gap / Math.max(aims.gap, 0.8 * allowedGap(rim.loops[k], pin, 0)) : 0, angle / aims.angle];
      pin.pull = pin.pull.map((pull, e) => Math.min(MOST_PULL, errors[e] > 1 ? 3 * pull : pull)) as Pin['pull'];
      if (errors.some((error) => error > 1)) missed.add(pin);
      worst = Math.max(worst, ...errors);
    }
  });
  return { missed, worst };
}

/** What was missed between the pins is pinned too. */
function withMisses(rim: Rim, { surface, pins }: Sheet, { readings, trims }: Fitted, limits: Limits): Sheet {
  const more = rim.loops.map((loop, k) =>
    loop.pieces.flatMap((piece, i) => {
      const own = pins[k].filter((pin) => pin.piece === piece);
      const missed = readings.filter(
        (reading) => reading.station.piece === piece && (isTurned(reading, limits) || isApart(loop, reading, limits)),
      );
      const added = missed
        .filter(({ station }) => own.every(({ t }) => t !== station.t))
        .map(({ station }): Pin => ({
          ...station,
          uv: curvePoint(trims[k][i], senseOf(piece) * station.t),
          pull: [1, 1],
          side: own[0].side,
        }));
      return [...own, ...added].sort((a, b) => senseOf(piece) * (a.t - b.t));
    }),
  );
  return { surface, pins: more };
}

function fitWithin(rim: Rim, domain: Domain, settings: FitSettings, givenUp: number, budget: Budget): Fitted {
  const { width } = rim.span;
  const isFree = (pin: Pin): boolean => rim.loops.some((loop) => conflictNear(loop, pin, settings, givenUp));
  const [near, angle] = [gapAim(rim, settings), AIM * settings.angle];
  // A gap weighs as much as the slope's error that makes it over this length.
  const lever = ({ piece }: Pin): number => Math.max(Math.min(width / 20, (near * 180) / Math.PI / angle), 100 * (piece.slack ?? 0));
  const weights: Weights = {
    energy: settings.energy,
    width,
    gap: (pin) => STIFFNESS / width / lever(pin) ** 2,
    slope: (pin) => ((isFree(pin) ? 1e-3 : 1) * STIFFNESS) / width,
  };
  const isFolded = (sheet: Sheet): boolean =>
    sheet.pins.flat().some((pin) => isHeld(pin) && !isFree(pin) && !(dot(normalAt(sheet.surface, pin.uv), pin.normal) > 0)) ||
    findFolds(sheet.surface, polygonsOf(sheet), settings.tolerance).length > 0;

  let sheet = slid(baseSheet(firstSheet(pinned(rim, domain), settings.degree, FIRST_SPANS[settings.energy]), width, isFree));
  let best = { sheet, worst: Infinity, round: 0 };
  const rounds = isFolded(sheet) ? 0 : MOST_ROUNDS;
  for (let round = 0; round < rounds && round - best.round <= PATIENCE && workOf(sheet.surface) < budget.work; round++) {
    const { surface } = sheet;
    sheet = densified(sheet, ({ point }, guess) => footOn(surface, point, guess));
    for (let step = 0, moved = Infinity; step < (round ? 3 : 8) && moved > SETTLED; step++) {
      budget.work -= workOf(surface) + PIN_WORK * sheet.pins.flat().length;
      ({ moved, ...sheet } = stepped(sheet, weights));
    }
    if (isFolded(sheet)) break;
    // Nearer than the tolerance asks is worth a few rounds, and no more.
    const { missed, worst } = missedPins(rim, sheet, { gap: round < 3 ? near : AIM * settings.tolerance, angle, isFree });
    if (worst < 0.9 * best.worst) best = { sheet, worst, round };
    if (worst <= 1.5) {
      const fitted = finished(rim, sheet, settings);
      if (!fitted.faults.length || fitted.faults[0].kind === 'fold') return fitted;
      sheet = withMisses(rim, sheet, fitted, settings);
    }
    sheet = { ...sheet, surface: refined(sheet, missed, width / 2000) };
  }
  return finished(rim, best.sheet, settings);
}

export function fitOver(rim: Rim, domain: Domain, settings: FitSettings, budget: Budget): Fitted {
  const first = fitWithin(rim, domain, settings, GIVEN_UP[0], budget);
  const mayYield = rim.loops.some(({ corners }) => corners.some(({ conflict }) => conflict > settings.angle / 2));
  return first.faults.length && mayYield && budget.work > 0 ? fitWithin(rim, domain, settings, GIVEN_UP[1], budget) : first;
}
