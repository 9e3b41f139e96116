/**
 * Few tangent arcs along a smooth run of samples. The best joints lie on the curve but cross it at a slight angle, which makes each
 * arc about 1.45 times as long as in a biarc. So the search goes breadth first, and keeps the furthest joint for each such angle.
 */
import { Unreachable } from '../../errors.js';
import { biarc, bowTo, fits, furthest, slopeAt, type Bow } from './bows.js';
import { angleTo, apart, type Limits, type Pose, type Sample } from './samples.js';

interface Joint {
  index: number;
  pose: Pose;
  /** The bows that lead here from the joint before. */
  bows: Bow[];
  before?: Joint;
}

/** Angles are told apart in steps of this many tolerances over an arc's length, up to so many either way. */
const [GRADE, GRADES] = [1.5, 10];
const SHARES = [0.5, 0.38, 0.62, 0.25, 0.75, 0.12, 0.88];

/**
 * Calls `reach` with each sample that one arc from the joint can end on, and the sine of their angle there. Each sample that it
 * passes narrows the range of its curvature, by the formulas of `fits`. Returns the last that was looked at.
 */
function scan({ index, pose }: Joint, samples: readonly Sample[], limits: Limits, reach: (index: number, sine: number) => void): number {
  const { distance } = limits;
  let [low, high, at] = [-Infinity, Infinity, index + 1];
  const demand = (factor: number, most: number): void => {
    if (factor > 0) high = Math.min(high, most / factor);
    else if (factor < 0) low = Math.max(low, most / factor);
  };
  for (; at < samples.length - 1 && low <= high; at++) {
    const sample = samples[at];
    const dx = sample.x - pose.x,
      dy = sample.y - pose.y;
    const x = dx * pose.tx + dy * pose.ty,
      y = dy * pose.tx - dx * pose.ty;
    if (x <= 0) break;
    const tx = sample.tx * pose.tx + sample.ty * pose.ty,
      ty = sample.ty * pose.tx - sample.tx * pose.ty;
    const square = x * x + y * y,
      slope = slopeAt(sample, limits);
    const bend = x * ty - y * tx,
      lean = y * ty + x * tx;
    demand(square - distance * distance, 2 * (y + distance));
    demand(distance * distance - square, 2 * (distance - y));
    demand(-lean - slope * bend, slope * tx - ty);
    demand(lean - slope * bend, slope * tx + ty);
    const curvature = (2 * y) / square;
    if (curvature >= low && curvature <= high && Math.abs(curvature) * limits.radius >= 1) reach(at, ty - curvature * lean);
  }
  return at;
}

function biarcTo({ index, pose }: Joint, end: number, samples: readonly Sample[], limits: Limits, shares: number): Bow[] | undefined {
  for (const share of SHARES.slice(0, shares)) {
    const bows = biarc(pose, samples[end], share);
    if (fits(bows, samples, index + 1, end, limits)) return bows;
  }
  return undefined;
}

function bowsTo(end: Joint): Bow[] {
  const steps: Bow[][] = [];
  for (let joint: Joint | undefined = end; joint; joint = joint.before) steps.push(joint.bows);
  return steps.reverse().flat();
}

/** The bows start and end with the samples' own points and tangents. */
export function searchArcs(samples: readonly Sample[], limits: Limits): Bow[] {
  const last = samples.length - 1;
  let joints: Joint[] = [{ index: 0, pose: samples[0], bows: [] }];
  // Biarcs end on the curve's own tangent, so they always lead on. Each arrives two rounds later.
  let waiting: Joint | undefined;
  let length = apart(samples[0], samples[Math.min(30, last)]);
  for (let round = 0; round <= 2 * samples.length; round++) {
    const ends = new Map<number, { index: number; before: Joint }>();
    for (const joint of joints) {
      const seen = scan(joint, samples, limits, (index, sine) => {
        const grade = Math.round(sine / Math.min((GRADE * limits.distance) / length, limits.angle / GRADES));
        const key = Math.max(-GRADES, Math.min(GRADES, grade));
        if (index > (ends.get(key)?.index ?? 0)) ends.set(key, { index, before: joint });
      });
      const bows = last - joint.index <= 5 * (seen - joint.index) + 30 && biarcTo(joint, last, samples, limits, SHARES.length);
      if (bows) return bowsTo({ ...joint, bows, before: joint });
    }
    const next: Joint[] = [...ends.values()].map(({ index, before }) => {
      const bow = bowTo(before.pose, samples[index]);
      return { index, pose: bow.to, bows: [bow], before };
    });
    if (next.length) length = Math.max(...next.map(({ pose, before }) => apart(pose, before!.pose)));
    if (waiting) next.push(waiting);
    const skew = ({ index, pose }: Joint): number => Math.abs(angleTo(pose, samples[index].tx, samples[index].ty));
    const calm = joints.reduce<Joint | undefined>(
      (a, b) => (a && skew(a) * length <= skew(b) * length + limits.distance ? a : b),
      undefined,
    );
    waiting = undefined;
    if (calm) {
      const index = furthest(calm.index + 1, last, (end) => !!biarcTo(calm, end, samples, limits, 1));
      waiting = { index, pose: samples[index], bows: biarc(calm.pose, samples[index], 0.5), before: calm };
      if (index === last) return bowsTo(waiting);
    }
    joints = next.sort((a, b) => b.index - a.index);
  }
  throw new Unreachable('no arcs were found that follow it');
}
