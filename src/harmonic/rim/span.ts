/**
 * The triangles of least area between a boundary's own points, by the dynamic programme of Barequet and Sharir (1995). They are
 * no patch, but tell how large and how wide the hole is, and which side of the boundary it lies on.
 */
import { between, clamp } from '../../geometry/range.js';
import type { Point } from '../../geometry/types.js';
import { add, addScaled, cross, distance, dot, mix, norm, normalize, subtract } from '../../geometry/vector.js';
import { around, placesOf, type Station } from './stations.js';

export interface Span {
  area: number;
  /** Twice the area over the perimeter: a strip's width, or a disc's radius. */
  width: number;
  /** The furthest that a triangle's centre is from its nearest corner. */
  reach: number;
  /** For each station: the unit vector into the hole, at right angles to the boundary. */
  inward: Point[];
  /** For each station: the angle in radians that the triangles fill there, which is π along a straight side. */
  opening: number[];
  /** For each station: where it lies when the triangles are laid flat. */
  unfolded: Point[];
}

/** The work is cubic in this. */
const MOST_CORNERS = 200;

/** Stations apart from each other, with every piece's start if there is room. */
function thinned(stations: readonly Station[], places: readonly number[]): number[] {
  const distinct = [...stations.keys()].filter((i) => around(stations, i).piece === stations[i].piece && i + 1 < stations.length);
  const apart = distinct.filter((i, k) => (places[distinct[k + 1]] ?? places.at(-1)!) - places[i] > 1e-9 * places.at(-1)!);
  const isStart = (i: number): boolean => stations[i].t === stations[i].piece.range[0];
  const starts = apart.filter(isStart).length;
  const keepsStarts = starts < MOST_CORNERS / 2;
  const stride = Math.ceil(apart.length / (MOST_CORNERS - (keepsStarts ? starts : 0)));
  return apart.filter((i, k) => k % stride === 0 || (keepsStarts && isStart(i)));
}

/** Anticlockwise, each after the one that it borders along its first and last corner. */
function leastTriangles(points: readonly Point[]): [number, number, number][] {
  const n = points.length;
  const squares = Float64Array.from({ length: n * n }, (_, at) => distance(points[Math.floor(at / n)], points[at % n]) ** 2);
  const [costs, apexes] = [new Float64Array(n * n), new Int32Array(n * n)];
  for (let gap = 2; gap < n; gap++) {
    for (let i = 0, j = gap; j < n; i++, j++) {
      const c = squares[i * n + j];
      let least = Infinity;
      for (let k = i + 1; k < j; k++) {
        const a = squares[i * n + k],
          b = squares[j * n + k];
        // Heron's formula gives four times the area.
        const cost = costs[i * n + k] + costs[j * n + k] + Math.sqrt(Math.max(0, 4 * a * b - (a + b - c) * (a + b - c)));
        if (cost < least) [least, apexes[i * n + j]] = [cost, k];
      }
      // A flat hole has many triangulations of one area, and the short chords win.
      costs[i * n + j] = costs[j * n + i] = least + 1e-5 * c;
    }
  }
  const within = (i: number, j: number): [number, number, number][] =>
    j - i < 2 ? [] : [[i, apexes[i * n + j], j], ...within(i, apexes[i * n + j]), ...within(apexes[i * n + j], j)];
  return within(0, n - 1);
}

export function spanOf(stations: readonly Station[]): Span {
  const places = placesOf(stations);
  const kept = thinned(stations, places);
  const points = kept.map((i) => stations[i].point);
  const [normals, openings] = [points.map((): Point => [0, 0, 0]), points.map(() => 0)];
  const flat = points.map((point): Point => [distance(point, points[0]), 0, 0]);
  let [area, reach] = [0, 0];
  for (const triangle of leastTriangles(points)) {
    const [a, b, c] = triangle.map((k) => points[k]);
    const normal = cross(subtract(b, a), subtract(c, a));
    const centre = mix(mix(a, b, 0.5), c, 1 / 3);
    area += norm(normal) / 2;
    reach = Math.max(reach, Math.min(...[a, b, c].map((corner) => distance(corner, centre))));
    triangle.forEach((k, corner) => {
      const [ahead, behind] = [1, 2].map((step) => subtract(points[around(triangle, corner, step)], points[k]));
      normals[k] = add(normals[k], normal);
      openings[k] += Math.atan2(norm(normal), dot(ahead, behind));
    });
    const [from, chord] = [flat[triangle[0]], subtract(flat[triangle[2]], flat[triangle[0]])];
    const square = dot(chord, chord) || 1;
    const foot = addScaled(from, chord, dot(subtract(b, a), subtract(c, a)) / square);
    flat[triangle[1]] = addScaled(foot, [chord[1], -chord[0], 0], norm(normal) / square);
  }
  // A point in the middle of a straight side may be in no triangle that has an area.
  normals.forEach((normal, k) => (normals[k] = addScaled(normal, add(around(normals, k), around(normals, k, -1)), 1e-3)));

  const perimeter = places.at(-1)!;
  const span: Span = { area, width: (2 * area) / perimeter || 0, reach, inward: [], opening: [], unfolded: [] };
  let k = 0;
  for (let i = 0; kept.length > 2 && i < stations.length; i++) {
    if (kept[k + 1] <= i) k++;
    const share = clamp((places[i] - places[kept[k]]) / ((places[kept[k + 1]] ?? perimeter) - places[kept[k]]), [0, 1]);
    span.inward.push(normalize(cross(mix(normals[k], around(normals, k), share), stations[i].tangent)));
    span.opening.push(between(openings[k], around(openings, k), share));
    span.unfolded.push(mix(flat[k], around(flat, k), share));
  }
  return span;
}
