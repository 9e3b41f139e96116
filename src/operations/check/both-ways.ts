/** Completes the comparison of two models: the worst places are sought out, and the nominal is held against the other in its turn. */
import { isCurve } from '../../geometry/domain.js';
import { transformPoint } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { pointAt, subtract } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { zoneLimits } from '../../model/callout.js';
import { refuseTooManyPoints } from '../../model/measured.js';
import { inverseMotion } from '../../tolerance/fit/motion.js';
import type { Sample, SampledModel } from '../../tolerance/scan/sampled-model.js';
import { placeIn } from '../../tolerance/tally.js';
import { FLAGS, emptyReadings, type Readings } from './readings.js';
import type { Targets } from './targets.js';

/** Climbs start from the worst sample of each of the worst parts, and from the worst samples of all. */
const STARTS = 24;

interface Reading {
  point: Point;
  part: number;
  deviation: number;
  share: number;
  flag: number;
}

/** `forward` are the other model's samples, as `motion` has placed them. Those of the nominal follow them in the result. */
export function readBothWays(
  forward: Readings,
  other: SampledModel,
  own: SampledModel,
  motion: Transform,
  { nominal, parts }: Targets,
): Readings {
  const back = inverseMotion(motion);
  const onCurve = (part: number): boolean => isCurve(parts[part].object.geometry);
  const scoreOf = ({ part, deviation, share }: Reading): number =>
    parts[part].targets.reduce((most, { callout }) => Math.max(most, Math.abs(placeIn(zoneLimits(callout, share), deviation))), 0);
  const worstOf = (all: readonly Reading[]): Reading[] => {
    const sorted = all.map((reading) => ({ ...reading, score: scoreOf(reading) })).sort((a, b) => b.score - a.score);
    const leaders = [...groupBy(sorted, ({ part }) => [part]).values()].slice(0, STARTS).map(([first]) => first);
    return [...new Set([...leaders, ...sorted.slice(0, STARTS)])];
  };
  const readForward = (curves: boolean, given: Point): Reading => {
    const point = transformPoint(motion, given);
    const { part, side, distance, share, beyond } = own.finderOf(curves)(...point)!;
    return { point, part, deviation: side * distance, share, flag: beyond ? FLAGS.beyond : 0 };
  };
  // The sign is the nominal's, since the other model's sheets may face either way.
  const readBack = ({ part, point }: Sample): Reading => {
    const moved = transformPoint(back, point);
    const { away, distance } = other.finderOf(onCurve(part))(...moved)!;
    const { side } = nominal.nearestOn(part, ...transformPoint(motion, subtract(moved, away)));
    return { point, part, deviation: side * distance, share: onCurve(part) ? nominal.nearestOn(part, ...point).share : 0, flag: 0 };
  };

  const { points, nearest, deviations, shares, flags } = forward;
  const ahead = Array.from(nearest, (part, i) => ({
    point: pointAt(points, i),
    part,
    deviation: deviations[i],
    share: shares[i],
    flag: flags[i],
  }));
  const peaks = worstOf(ahead).map(({ point, part }) => {
    const [curves, start] = [onCurve(part), transformPoint(back, point)];
    const sample = { point: start, part: other.finderOf(curves)(...start)!.part };
    return readForward(
      curves,
      other.climb(sample, (at) => scoreOf(readForward(curves, at))),
    );
  });
  const behind = [false, true]
    .flatMap((curves) => (other.finderOf(curves)(0, 0, 0) ? own.samples(curves) : []))
    .filter(({ part }) => parts[part].targets.length)
    .map(readBack);
  const backPeaks = worstOf(behind).map(({ part, point }) =>
    readBack({ part, point: own.climb({ part, point }, (at) => scoreOf(readBack({ part, point: at }))) }),
  );
  const all = [...ahead, ...peaks, ...behind, ...backPeaks];
  refuseTooManyPoints(all.length);
  const readings = emptyReadings(Float64Array.from(all.flatMap(({ point }) => point)));
  all.forEach(({ part, deviation, share, flag }, i) => {
    [readings.nearest[i], readings.deviations[i], readings.shares[i], readings.flags[i]] = [part, deviation + 0, share, flag];
  });
  return readings;
}
