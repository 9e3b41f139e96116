/** Where the boundary lies in a patch's parameters. No one way suits every hole, so there are several, the likeliest first. */
import { boxOfPoints } from '../../geometry/box.js';
import { evenly } from '../../geometry/range.js';
import type { Point } from '../../geometry/types.js';
import { AXES, cross, distance, dot, normalize, subtract } from '../../geometry/vector.js';
import { isHeld, type Rim } from '../rim/rim.js';
import { facing, placesOf } from '../rim/stations.js';
import { crossesItself } from './region.js';
import { stripDomain, type Ends } from './strip.js';

export interface Domain {
  kind: 'projection' | 'strip' | 'unfolding';
  /** (u, v, 0) of each station, loop by loop. Both are about lengths. */
  loops: Point[][];
  /** Of a strip whose four corners are about square. */
  ends?: Ends;
}

/** In degrees. A lesser turn does not end a strip's side. */
const LEAST_CORNER = 25;
/** In degrees: a corner this near to a right angle is one. */
const SQUARE = 12;

/** Seen along the normal, and turned so that its box is least. */
function seenAlong(normal: Point, loops: readonly Point[][]): Point[][] {
  const x = normalize(cross(normal, AXES.find((axis) => Math.abs(dot(axis, normal)) < 0.6) ?? AXES[0]));
  const y = cross(normal, x);
  const turned = (angle: number, loop: readonly Point[]): Point[] =>
    loop.map((point) => {
      const [a, b] = [x, y].map((axis) => dot(axis, subtract(point, loops[0][0])));
      return [a * Math.cos(angle) + b * Math.sin(angle), b * Math.cos(angle) - a * Math.sin(angle), 0];
    });
  const angles = evenly([0, Math.PI / 2], 45);
  const areas = angles
    .map((angle) => boxOfPoints(turned(angle, loops[0]).flat()))
    .map(({ min, max }) => (max[0] - min[0]) * (max[1] - min[1]));
  return loops.map((loop) => turned(angles[areas.indexOf(Math.min(...areas))], loop));
}

function projection({ loops }: Rim): Domain {
  const points = loops.map(({ stations }) => stations.map(({ point }) => point));
  return { kind: 'projection', loops: seenAlong(facing(loops[0].stations), points) };
}

const subsets = <T>(items: readonly T[], size: number): T[][] =>
  size ? items.flatMap((item, i) => subsets(items.slice(i + 1), size - 1).map((rest) => [item, ...rest])) : [[]];

/** The ways to read the hole as a strip, each with how far in degrees its corners are from the strip's. */
function strips({ loops: [{ stations, corners }], span }: Rim): { ends: Ends; misfit: number }[] {
  const places = placesOf(stations);
  const perimeter = places.at(-1)!;
  const length = (from: number, to: number): number => (places[to] - places[from] + perimeter) % perimeter;
  const kinks = corners.map(({ after, turn }) => ({ at: stations.indexOf(after), turn })).filter(({ turn }) => turn > LEAST_CORNER);
  const convex = kinks.filter(({ at, turn }) => span.opening[at] < Math.PI * (1 + turn / 360));
  const sharpest = convex.toSorted((a, b) => b.turn - a.turn).slice(0, 7);
  const chosen = convex.filter((kink) => sharpest.includes(kink));
  const total = kinks.reduce((sum, { turn }) => sum + turn, 0);

  /** Where the side from one station to another doubles back most: a round end. */
  const tip = (from: number, to: number): number => {
    const whole = length(from, to) || perimeter;
    const middle = [...stations.keys()].filter((i) => Math.abs(length(from, i) / whole - 0.5) < 0.15);
    const reach = Math.min(3 * span.width, whole / 3);
    const near = (i: number, by: number): Point =>
      stations[places.findLastIndex((s) => s <= (places[i] + by + perimeter) % perimeter)].point;
    const chords = middle.map((i) => distance(near(i, -reach), near(i, reach)) + 0.2 * Math.abs(length(from, i) - whole / 2));
    return middle[chords.indexOf(Math.min(...chords))] ?? from;
  };
  const options = [4, 3, 2, 1].flatMap((count) =>
    subsets(chosen, count).flatMap((picked) => {
      const rest = total - picked.reduce((sum, { turn }) => sum + turn, 0);
      return picked.flatMap((_, first) => {
        const [a, b, c, d] = [0, 1, 2, 3].map((k) => picked[(first + k) % count]);
        const option = (ends: Ends, square: typeof picked, extra: number): { ends: Ends; misfit: number } => ({
          ends,
          misfit: extra + rest + square.reduce((sum, { turn }) => sum + Math.abs(turn - 90), 0),
        });
        if (count === 4) return first < 2 ? option([a.at, b.at, c.at, d.at], picked, 0) : [];
        if (count === 3) return option([a.at, b.at, b.at, c.at], [a, c], 60);
        const far = tip(a.at, b.at);
        const round = option([a.at, far, far, b.at], count === 2 ? [a, b] : [], 120);
        return count === 2 && !first ? [round, option([a.at, b.at, b.at, a.at], [], 150)] : round;
      });
    }),
  );
  if (!kinks.length) {
    const first = tip(0, 0);
    const second = tip(first, first);
    options.push({ ends: [second, tip(second, second), tip(second, second), second], misfit: 180 });
  }
  // Rails are the long sides, and about as long as each other.
  return options
    .map(({ ends, misfit }) => {
      const [first, end, second, start] = ends.map((from, k) => length(from, ends[(k + 1) % 4]));
      const isStrip = first > 0 && second > 0 && first + second >= 0.999 * (start + end);
      return {
        ends,
        misfit: isStrip ? misfit + 40 * Math.abs(Math.log(first / second)) + (60 * (start + end)) / (first + second) : Infinity,
      };
    })
    .filter(({ misfit }) => misfit < Infinity)
    .sort((a, b) => a.misfit - b.misfit);
}

function stripOver({ loops: [{ stations, corners }], span }: Rim, ends: Ends): Domain {
  const square = corners.filter(({ after, turn }) => ends.includes(stations.indexOf(after)) && Math.abs(turn - 90) < SQUARE);
  return { kind: 'strip', loops: [stripDomain(stations, ends, span.width)], ...(square.length === 4 && { ends }) };
}

/** Lazily, as the first is usually the last. None crosses itself. */
export function* domainsOf(rim: Rim, tolerance: number): Generator<Domain> {
  const { loops, span } = rim;
  const { stations } = loops[0];
  const normal = facing(stations);
  const projected = projection(rim);
  const { min, max } = boxOfPoints(projected.loops[0].flat());
  const steepest = Math.max(...stations.map(({ piece, tangent }) => (piece.tiny ? 0 : Math.abs(dot(tangent, normal)))));
  const leastFacing = Math.min(1, ...stations.filter(isHeld).map((station) => dot(station.normal, normal)));
  const filled = span.area / ((max[0] - min[0]) * (max[1] - min[1]));
  // On the scale of a strip's misfit. A projection suits a hole that is shallow, and not a thin line across its box.
  const shallow = 250 * steepest ** 2 + 60 * (1 - leastFacing) + 30 / filled;
  const options: { misfit: number; make(): Domain }[] = [{ misfit: shallow, make: () => projected }];
  if (loops.length === 1) {
    options.push(
      { misfit: 300, make: () => ({ kind: 'unfolding', loops: seenAlong(AXES[2], [span.unfolded]) }) },
      ...strips(rim)
        .slice(0, 3)
        .map(({ ends, misfit }) => ({ misfit, make: (): Domain => stripOver(rim, ends) })),
    );
  }
  for (const { make } of options.sort((a, b) => a.misfit - b.misfit)) {
    const domain = make();
    if (!crossesItself(domain.loops, tolerance)) yield domain;
  }
}
