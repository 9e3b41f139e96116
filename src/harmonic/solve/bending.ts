/** The bending of a control net: second differences whose squares add up to about ∬ ‖Rᵤᵤ‖² + 2‖Rᵤᵥ‖² + ‖Rᵥᵥ‖². */
import { grevilleAbscissae } from '../../geometry/spline/bspline.js';
import { triangleIndex, triangleIndices } from '../../geometry/triangle/net.js';
import type { NurbsSurface } from '../../geometry/types.js';
import type { Rows } from './least-squares.js';
import type { Patch } from '../patch.js';

function oneRow(indices: readonly number[], factors: readonly number[], scale: number): Rows {
  return { indices: Int32Array.from(indices), count: 1, matrix: Float64Array.from(factors, (factor) => scale * factor) };
}

/** Along the three directions of the net alike, so that no corner is special. */
function triangleBending(degree: number, strength: number): Rows[] {
  const corners = triangleIndices(degree - 2);
  const scale = (strength * degree * (degree - 1)) / Math.sqrt(2 * corners.length);
  const lines = [
    [
      [0, 0],
      [1, 0],
      [2, 0],
    ],
    [
      [0, 0],
      [0, 1],
      [0, 2],
    ],
    [
      [2, 0],
      [1, 1],
      [0, 2],
    ],
  ];
  return corners.flatMap(([i, j]) =>
    lines.map((line) =>
      oneRow(
        line.map(([a, b]) => triangleIndex(degree, i + a, j + b)),
        [1, -2, 1],
        scale,
      ),
    ),
  );
}

function surfaceBending({ degree, knots }: NurbsSurface, strength: number): Rows[] {
  const [us, vs] = [0, 1].map((d) => {
    const places = grevilleAbscissae(degree[d], knots[d]);
    const least = (0.01 * (places[places.length - 1] - places[0])) / places.length;
    return places.slice(1).map((place, i) => Math.max(place - places[i], least));
  });
  const columns = vs.length + 1;
  const rows: Rows[] = [];
  for (let i = 0, at = 0; i <= us.length; i++) {
    for (let j = 0; j < columns; j++, at++) {
      const [west, east, south, north] = [us[i - 1] ?? 0, us[i] ?? 0, vs[j - 1] ?? 0, vs[j] ?? 0];
      const scale = (strength * Math.sqrt((west + east) * (south + north))) / 2;
      const bend = (step: number, before: number, after: number): Rows =>
        oneRow([at - step, at, at + step], [1 / before, -1 / before - 1 / after, 1 / after], (2 * scale) / (before + after));
      if (west && east) rows.push(bend(columns, west, east));
      if (south && north) rows.push(bend(1, south, north));
      if (east && north) {
        rows.push(oneRow([at, at + 1, at + columns, at + columns + 1], [1, -1, -1, 1], strength * Math.sqrt(2 / (east * north))));
      }
    }
  }
  return rows;
}

/** Each row is multiplied by `strength`. */
export function bendingRows(patch: Patch, strength: number): Rows[] {
  return patch.type === 'triangle' ? triangleBending(patch.degree, strength) : surfaceBending(patch, strength);
}
