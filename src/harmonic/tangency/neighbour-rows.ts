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
import { rimsOf, type Neighbour, type Rim, type RimPoint } from './borders.js';

/** A point of a side, with the patch's derivatives along the side and into the patch. */
interface Station {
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
  stations: (Station & { foot: RimPoint })[];
  /** In degrees: how steeply the edges beside it leave the neighbours at its corners. No patch can turn less than that. */
  mismatch: number;
}

/** The end stations stand this far inside, where a collapsed side or a pole still has a normal. */
const INSET = 1e-9;
/** How much more an error out of the tangent plane costs than one within it. The first that leaves the row in shape is taken. */
const STIFFNESSES = [1e4, 300, 10, 1];
/** A surface that meets the edge more steeply than this from the patch's own side covers the hole, and does not border it. */
const OVERLAP_COSINE = -0.8;

/** Into the patch, in (u, v): towards the corner before the side. */
function inwardOf(patch: Patch, side: number): number[] {
  const corners = CORNERS[patch.type];
  return corners.at(side - 1)!.map((value, d) => value - corners[side][d]);
}

function stationAt(patch: Patch, side: number, t: number): Station {
  const corners = CORNERS[patch.type];
  const direction = corners[(side + 1) % corners.length].map((value, d) => value - corners[side][d]);
  const at = corners[side].map((value, d) => value + t * direction[d]) as Parameters;
  const [point, ru, rv] = cellJets(patch, at, 1)(...at);
  const [along, inward] = [direction, inwardOf(patch, side)].map(([a, b]) => addScaled(scale(ru, a), rv, b));
  return { t, at, point, along, inward };
}

function stationsOn(patch: Patch, side: number): Station[] {
  const spans = patchSpans(patch)[side % 2];
  const { nodes } = gaussLegendre(patchDegrees(patch)[side % 2] + Math.ceil(24 / spans.length));
  const inner = spans.flatMap(([start, end]) => Array.from(nodes, (node) => start + node * (end - start)));
  return [INSET, ...(side < 2 ? inner : inner.map((t) => 1 - t).reverse()), 1 - INSET].map((t) => stationAt(patch, side, t));
}

/** The unit vector at right angles to `along`, on the side of `vector`. */
const conormal = (vector: Point, along: Point): Point => normalize(cross(cross(along, vector), along));

const turnAt = ({ along, inward }: Station, { outward }: RimPoint): number => degreesBetween(cross(along, inward), cross(along, outward));

/** A corner where one edge runs on into the next has no tangent plane of its own. */
const isFlat = ({ along, inward }: Station): boolean => norm(cross(normalize(along), normalize(inward))) < 0.05;

/** Of the rims that run along the edge here, the one whose face goes on most nearly into the hole. */
function footOf({ point, along, inward }: Station, rims: readonly Rim[]): RimPoint | undefined {
  const agreement = ({ outward }: RimPoint): number => dot(conormal(outward, along), conormal(inward, along));
  const aligned = ({ tangent }: RimPoint): boolean => Math.abs(dot(normalize(tangent), normalize(along))) > 0.9;
  const feet = rims.flatMap((rim) => rim.find(point) ?? []).filter((foot) => aligned(foot) && agreement(foot) > OVERLAP_COSINE);
  return feet.sort((a, b) => Number(a.past) - Number(b.past) || agreement(b) - agreement(a))[0];
}

/** The sides that have no second row yet and that neighbours border from end to end. */
export function findContacts({ patch, layout, rows }: Frame, neighbours: readonly Neighbour[], reach: number): Contact[] {
  return [...layout.keys()]
    .filter((side) => typeof layout[side] !== 'string' && rows[side] === 1)
    .flatMap((side) => {
      const all = stationsOn(patch, side);
      const rims = neighbours.flatMap((neighbour) =>
        rimsOf(
          neighbour,
          all.map(({ point }) => point),
          reach,
        ),
      );
      const inner = all.slice(1, -1).map((station) => footOf(station, rims));
      // Other rims meet at a corner, and the edge may have no tangent there, so an end follows the foot beside it.
      const [first, last] = [0, -1].map((end) => inner.at(end) && (footOf(all.at(end)!, [inner.at(end)!.rim]) ?? inner.at(end)));
      const stations = [first, ...inner, last].flatMap((foot, i) => (foot ? { ...all[i], foot } : []));
      if (stations.length < all.length) return [];
      const ends = [
        [stations[0], layout.at(side - 1)],
        [stations[stations.length - 1], layout[(side + 1) % layout.length]],
      ] as const;
      const mismatch = Math.max(
        ...ends.map(([station, beside]) => (beside === 'free' || isFlat(station) ? 0 : turnAt(station, station.foot))),
      );
      return { side, neighbours: [...new Set(stations.map(({ foot }) => foot.rim.id))], stations, mismatch };
    });
}

/**
 * The wanted derivative into the patch: λ E + μ T, with T along the edge, and λ and μ linear between the corners, where the
 * other edges fix them. Along an isocurve E is the neighbour's own derivative, so that parts of one surface join as C¹.
 */
function wantedInwards({ stations }: Contact): Point[] {
  const [{ foot: first }] = stations;
  const speeds = stations.map(({ foot }) => norm(foot.outward)).sort((a, b) => a - b);
  const regular =
    speeds[0] > speeds[speeds.length - 1] / 4 &&
    stations.every(({ foot }) => foot.rim === first.rim && distance(foot.heading, first.heading) < 1e-9);
  const outwards = stations.map(({ foot, along }) => (regular ? foot.outward : conormal(foot.outward, along)));
  const [start, end] = [0, stations.length - 1].map((i) => {
    const { along, inward } = stations[i];
    const lambda = norm(cross(inward, along)) / (norm(cross(outwards[i], along)) || 1);
    return [lambda, dot(addScaled(inward, outwards[i], -lambda), along) / (dot(along, along) || 1)];
  });
  // Where both corners are flat, they say nothing of how fast to leave.
  const middle = stations.length >> 1;
  const natural = norm(cross(stations[middle].inward, stations[middle].along)) / norm(cross(outwards[middle], stations[middle].along));
  const bulge = Math.max(start[0], end[0]) < natural / 10 ? 4 * natural : 0;
  return stations.map(({ t, along }, i) => {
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
    return contact.stations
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

/** The largest angle in degrees, at the contact's stations, by which the patch turns away from its neighbours. */
export function contactAngle(patch: Patch, { side, stations }: Contact): number {
  return stations.slice(1, -1).reduce((most, { t, foot }) => Math.max(most, turnAt(stationAt(patch, side, t), foot)), 0);
}
