/** Second rows taken from neighbouring surfaces, so that the patch leaves each edge in its neighbour's tangent plane. */
import { gaussLegendre } from '../../geometry/quadrature.js';
import type { Point } from '../../geometry/types.js';
import { addScaled, cross, distance, dot, norm, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import { weightsOf } from '../boundary/edge.js';
import { stencilAt, stencilRows } from '../solve/equations.js';
import type { Frame } from '../frame.js';
import { cellJets, symbolOf } from '../solve/jets.js';
import { misfits, NormalEquations, type Rows } from '../solve/least-squares.js';
import { degreesBetween } from '../measure.js';
import { CORNERS, heldIndices, patchDegrees, patchSpans, rowIndices, type Parameters, type Patch } from '../patch.js';
import { bordersOf, conormal, footOf, type Neighbour, type BorderPoint } from './borders.js';

/** A point of a side, with the patch's derivatives along the side and into the patch. */
interface SideSample {
  t: number;
  at: Parameters;
  point: Point;
  along: Point;
  inward: Point;
}

export interface Contact {
  side: number;
  /** The ids of the neighbours along it. */
  neighbours: string[];
  samples: (SideSample & { foot: BorderPoint })[];
  /** In degrees: how steeply the edges beside it leave the neighbours at its corners. No patch can turn less than that. */
  mismatch: number;
}

/** The end samples stand this far inside, where a collapsed side or a pole still has a normal. */
const INSET = 1e-9;
/** How much more an error out of the tangent plane costs than one within it. The first that leaves the row in shape is taken. */
const STIFFNESSES = [1e4, 300, 10, 1];

/** Into the patch, in (u, v): towards the corner before the side. */
function inwardOf(patch: Patch, side: number): number[] {
  const corners = CORNERS[patch.type];
  return corners.at(side - 1)!.map((value, d) => value - corners[side][d]);
}

function sampleAt(patch: Patch, side: number, t: number): SideSample {
  const corners = CORNERS[patch.type];
  const direction = corners[(side + 1) % corners.length].map((value, d) => value - corners[side][d]);
  const at = corners[side].map((value, d) => value + t * direction[d]) as Parameters;
  const [point, ru, rv] = cellJets(patch, at, 1)(...at);
  const [along, inward] = [direction, inwardOf(patch, side)].map(([a, b]) => addScaled(scale(ru, a), rv, b));
  return { t, at, point, along, inward };
}

function samplesOn(patch: Patch, side: number): SideSample[] {
  const spans = patchSpans(patch)[side % 2];
  const { nodes } = gaussLegendre(patchDegrees(patch)[side % 2] + Math.ceil(24 / spans.length));
  const inner = spans.flatMap(([start, end]) => Array.from(nodes, (node) => start + node * (end - start)));
  return [INSET, ...(side < 2 ? inner : inner.map((t) => 1 - t).reverse()), 1 - INSET].map((t) => sampleAt(patch, side, t));
}

const turnAt = ({ along, inward }: SideSample, { outward }: BorderPoint): number =>
  degreesBetween(cross(along, inward), cross(along, outward));

/** A corner where one edge runs on into the next has no tangent plane of its own. */
const isFlat = ({ along, inward }: SideSample): boolean => norm(cross(normalize(along), normalize(inward))) < 0.05;

/** The sides that have no second row yet and that neighbours border from end to end. */
export function findContacts({ patch, layout, rows }: Frame, neighbours: readonly Neighbour[], reach: number): Contact[] {
  return [...layout.keys()]
    .filter((side) => typeof layout[side] !== 'string' && rows[side] === 1)
    .flatMap((side) => {
      const all = samplesOn(patch, side);
      const borders = neighbours.flatMap((neighbour) =>
        bordersOf(
          neighbour,
          all.map(({ point }) => point),
          reach,
        ),
      );
      const inner = all.slice(1, -1).map((sample) => footOf(sample, borders));
      // Other borders meet at a corner, and the edge may have no tangent there, so an end follows the foot beside it.
      const [first, last] = [0, -1].map((end) => inner.at(end) && (footOf(all.at(end)!, [inner.at(end)!.border]) ?? inner.at(end)));
      const samples = [first, ...inner, last].flatMap((foot, i) => (foot ? { ...all[i], foot } : []));
      if (samples.length < all.length) return [];
      const ends = [
        [samples[0], layout.at(side - 1)],
        [samples[samples.length - 1], layout[(side + 1) % layout.length]],
      ] as const;
      const mismatch = Math.max(...ends.map(([sample, beside]) => (beside === 'free' || isFlat(sample) ? 0 : turnAt(sample, sample.foot))));
      return { side, neighbours: [...new Set(samples.map(({ foot }) => foot.border.id))], samples, mismatch };
    });
}

/**
 * The wanted derivative into the patch: λ E + μ T, with T along the edge, and λ and μ linear between the corners, where the
 * other edges fix them. Along an isocurve E is the neighbour's own derivative, so that parts of one surface join as C¹.
 */
function wantedInwards({ samples }: Contact): Point[] {
  const [{ foot: first }] = samples;
  const speeds = samples.map(({ foot }) => norm(foot.outward)).sort((a, b) => a - b);
  const regular =
    speeds[0] > speeds[speeds.length - 1] / 4 &&
    samples.every(({ foot }) => foot.border === first.border && distance(foot.heading, first.heading) < 1e-9);
  const outwards = samples.map(({ foot, along }) => (regular ? foot.outward : conormal(foot.outward, along)));
  const [start, end] = [0, samples.length - 1].map((i) => {
    const { along, inward } = samples[i];
    const lambda = norm(cross(inward, along)) / (norm(cross(outwards[i], along)) || 1);
    return [lambda, dot(addScaled(inward, outwards[i], -lambda), along) / (dot(along, along) || 1)];
  });
  // Where both corners are flat, they say nothing of how fast to leave.
  const middle = samples.length >> 1;
  const natural = norm(cross(samples[middle].inward, samples[middle].along)) / norm(cross(outwards[middle], samples[middle].along));
  const bulge = Math.max(start[0], end[0]) < natural / 10 ? 4 * natural : 0;
  return samples.map(({ t, along }, i) => {
    const [lambda, mu] = start.map((value, k) => value + t * (end[k] - value));
    return addScaled(scale(outwards[i], lambda + bulge * t * (1 - t)), along, mu);
  });
}

/** Three equations over single coordinates: the derivative's error, with its part along the normal magnified. */
function stiffened({ indices, matrix }: Rows, wanted: Point, normal: Point, stiffness: number): Rows {
  const metric = (row: number, c: number): number => Number(row === c) + (stiffness - 1) * normal[row] * normal[c];
  return {
    indices: Int32Array.from([...indices].flatMap((index) => [3 * index, 3 * index + 1, 3 * index + 2])),
    count: 3,
    matrix: Float64Array.from([...matrix].flatMap((share) => [0, 1, 2].flatMap((c) => [0, 1, 2].map((row) => share * metric(row, c))))),
    targets: Float64Array.from(addScaled(wanted, normal, (stiffness - 1) * dot(normal, wanted))),
  };
}

/** All the rows are fitted together, as two sides share the point beside their corner. Their weights stay as blended. */
export function withTangentRows(frame: Frame, contacts: readonly Contact[]): Frame {
  const { patch } = frame;
  const held = heldIndices(patch, frame.rows);
  const weights = weightsOf(patch);
  const free = [...new Set(contacts.flatMap(({ side }) => rowIndices(patch, side, 1)))].filter((index) => !held.has(index));
  const conditions = contacts.flatMap((contact) => {
    const wanted = wantedInwards(contact);
    const symbol = symbolOf(1, inwardOf(patch, contact.side));
    const usual = Math.max(...wanted.map(norm));
    return contact.samples
      .slice(1, -1)
      .map(({ at, along, foot }, i) => ({
        rows: stencilRows(stencilAt(patch, 1, at, symbol), weights),
        wanted: wanted[i + 1],
        normal: normalize(cross(along, foot.outward)),
        usual,
      }));
  });
  const origin = pointAt(patch.points, 0);
  const local = patch.points.map((value, at) => value - origin[at % 3]);
  for (const stiffness of STIFFNESSES) {
    const system = conditions.map(({ rows, wanted, normal }) => stiffened(rows, wanted, normal, stiffness));
    const normal = new NormalEquations(
      system,
      free.flatMap((index) => [3 * index, 3 * index + 1, 3 * index + 2]),
      local.length,
    );
    for (let step = 0; step < 4; step++) normal.relax(system, local, 1);
    const strays = ({ rows, wanted, usual }: (typeof conditions)[number]): boolean =>
      norm(subtract(pointAt(misfits(rows, local, 3), 0), wanted)) > 0.3 * Math.max(norm(wanted), usual / 2);
    if (!conditions.some(strays)) break;
  }
  const points = patch.points.slice();
  for (const index of free) points.set(addScaled(origin, pointAt(local, index), 1), 3 * index);
  const rows = frame.rows.map((count, side) => (contacts.some((contact) => contact.side === side) ? 2 : count));
  return { ...frame, patch: { ...patch, points }, rows };
}

/** The largest angle in degrees, at the contact's samples, by which the patch turns away from its neighbours. */
export function contactAngle(patch: Patch, { side, samples }: Contact): number {
  return samples.slice(1, -1).reduce((most, { t, foot }) => Math.max(most, turnAt(sampleAt(patch, side, t), foot)), 0);
}
