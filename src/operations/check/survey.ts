/** One placing of the points: fitted or as they lie, read, sorted out and judged. */
import { InputError } from '../../errors.js';
import { IDENTITY, transformPoint } from '../../geometry/transform.js';
import type { Point, Range, Transform } from '../../geometry/types.js';
import { cross, norm, pointAt } from '../../geometry/vector.js';
import { zoneLimits } from '../../model/callout.js';
import type { Fit } from '../../model/check-report.js';
import { SET_ASIDE } from '../../model/measured.js';
import type { Progress } from '../../model/report.js';
import { bestFit, type Fitted } from '../../tolerance/fit/best-fit.js';
import { Correspondence, type PointFinder } from '../../tolerance/fit/correspondence.js';
import { Directions, type Sense } from '../../tolerance/scan/directions.js';
import { Neighbours } from '../../tolerance/scan/neighbours.js';
import { findOutliers } from '../../tolerance/scan/outliers.js';
import { SampledModel } from '../../tolerance/scan/sampled-model.js';
import { readBothWays } from './both-ways.js';
import type { Measurement } from './measurement.js';
import { FLAGS, judge, readPoints, type Judged, type Readings } from './readings.js';
import { narrowestOf, planeNormalsOf, type Target, type Targets } from './targets.js';

export interface SurveyOptions extends Progress {
  /** Which way the file's normals or probe directions point. By default that is found from the points. */
  directions?: Sense;
  /** Set aside the points that lie past a free edge or a curve's end. */
  skipOverhang?: boolean;
  inPlane?: boolean;
  standOff: number;
  mostOutliers: number;
  fit?: Fit;
}

export interface Survey extends Readings, Judged {
  aside: Uint8Array;
  fitted?: Fitted;
  sense?: Sense;
}

function commonPlane(targets: Targets): Point {
  const [first, ...others] = planeNormalsOf(targets).filter((normal) => normal !== undefined);
  if (others.every((normal) => norm(cross(first, normal)) < 1e-6)) return first;
  throw new InputError("a best fit in the curves' plane needs curves whose planes are parallel: select those of one section");
}

/** Only `chosen` callouts judge, and take part in a fit. */
export function survey(measurement: Measurement, all: Targets, chosen: readonly Target[], options: SurveyOptions): Survey {
  const { points, normals, model, firstOnCurve } = measurement;
  const { standOff, mostOutliers, skipOverhang, fit, onProgress } = options;
  const { nominal } = all;
  const taken = new Set(chosen);
  const parts = all.parts.map((part) => ({ ...part, targets: part.targets.filter((target) => taken.has(target)) }));
  const [halfWidth, neighbours] = [narrowestOf(chosen) / 2, new Neighbours(points)];
  const directions =
    normals && options.directions !== 'ignore' ? new Directions(nominal, { points, normals, neighbours, standOff, halfWidth }) : undefined;
  const own = model && new SampledModel(all.bodies, nominal);
  const finder: PointFinder | undefined = own
    ? (index, x, y, z) => own.finderOf(index >= firstOnCurve)(x, y, z)!
    : directions?.contact.bind(directions);
  const widths = parts.map((part) => narrowestOf(part.targets));
  const correspondence = new Correspondence(nominal, widths, points.length / 3, finder);
  const orient = (motion: Transform): boolean => {
    directions?.calibrate(motion, (index) => transformPoint(motion, pointAt(points, index)), options.directions);
    return !!directions && directions.sense !== 'ignore';
  };
  const read = (motion: Transform): Readings => readPoints(points, motion, { correspondence, directions, standOff, onProgress });
  const sortOut = (readings: Readings, mayOverhang: (index: number) => boolean): Uint8Array => {
    const aside = readings.flags.map((flag, i) => (skipOverhang && flag & FLAGS.beyond && mayOverhang(i) ? SET_ASIDE.overhang : 0));
    const outliers = mostOutliers ? findOutliers(points, judge(readings, parts, chosen, aside).places, neighbours, mostOutliers) : [];
    for (const index of outliers) aside[index] = SET_ASIDE.outlier;
    return aside;
  };

  const leftOut = new Uint8Array(points.length / 3);
  const renew = (motion: Transform): boolean => {
    const next = sortOut(read(motion), () => true);
    const isNew = next.some((reason, i) => reason !== leftOut[i]);
    leftOut.set(next);
    return isNew;
  };
  const zonesAt = (part: number, share: number): Range[] =>
    parts[part].targets.map(({ callout }) => zoneLimits(callout, share).map((limit) => limit + standOff) as Range);
  const plane = fit && options.inPlane ? commonPlane(all) : undefined;
  const fitting = { nominal, correspondence, points, standOff, halfWidth, zonesAt, aside: leftOut, plane, orient };
  const fitted = fit && bestFit(fitting, fit, skipOverhang || mostOutliers ? renew : undefined);
  if (!fitted) orient(IDENTITY);
  const motion = fitted?.motion ?? IDENTITY;
  const readings = model ? readBothWays(read(motion), model, own!, motion, { ...all, parts }) : read(motion);
  const aside = sortOut(readings, (index) => !fitted || leftOut[index] > 0);
  return { ...readings, ...judge(readings, parts, chosen, aside), aside, fitted, sense: directions?.sense };
}
