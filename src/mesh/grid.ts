/** A grid of parameter lines whose cells are nearly flat. It seeds a face's mesh, and its cells are the unit of length. */
import { between } from '../geometry/range.js';
import { findSpan } from '../geometry/spline/bspline.js';
import { surfaceBreaks } from '../geometry/domain.js';
import { surfacePoint } from '../geometry/evaluate.js';
import type { Surface } from '../geometry/types.js';
import { addScaled, cross, distance, dot, normalize, subtract } from '../geometry/vector.js';
import type { Sheet } from './sheet.js';
import { CORNER_ANGLE, addParameters, curveDegree, probesOf } from './parameters.js';
import type { Fineness, UV } from './types.js';

/** Of the tolerance, for each direction: along a cell's diagonal the two errors add up. */
const SHARE = 0.42;
const MOST_LINES = 512;

export interface Grid {
  readonly sheet: Sheet;
  readonly lines: readonly Float64Array[];
  /** For u and for v, where the normal jumps. */
  readonly creases: readonly Float64Array[];
}

const pair = (axis: number, along: number, across: number): UV => (axis ? [across, along] : [along, across]);

function degreesOf(surface: Surface): readonly number[] {
  if (surface.type === 'surface') return surface.degree;
  return surface.type === 'sum' ? surface.curves.map(curveDegree) : pair(Number(surface.transposed), 2, curveDegree(surface.profile));
}

/** Offsetting opens a gap at a crease, so it makes smaller angles count. */
function findCreases(sheet: Sheet, axis: number, breaks: number[], lines: number[], { tolerance, offset }: Fineness): number[] {
  const [low, high] = sheet.box[axis],
    slack = 1e-6 * sheet.widths[axis];
  const angle = Math.max(1e-6, Math.min(CORNER_ANGLE, (0.05 * tolerance) / offset));
  const some = thinned(lines.slice(1, -1), 9);
  return breaks
    .slice(1, -1)
    .filter(
      (t) =>
        t > low - slack &&
        t < high + slack &&
        some.some(
          (line) =>
            distance(sheet.sample(pair(axis, t, line)).normal, sheet.sample(pair(axis, sheet.before(t, axis), line)).normal) > angle,
        ),
    );
}

function thinned(values: number[], most: number): number[] {
  return values.length <= most
    ? values
    : Array.from({ length: most }, (_, i) => values[Math.round((i * (values.length - 1)) / (most - 1))]);
}

function linesAlong(sheet: Sheet, axis: number, creases: number[], probes: number[][], fineness: Fineness): number[] {
  const [low, high] = sheet.box[axis],
    slack = 1e-6 * sheet.widths[axis];
  const { offset, tolerance } = fineness;
  const lines = thinned(probes[1 - axis], MOST_LINES);
  const ends = [low, ...creases.filter((t) => t > low + slack && t < high - slack), high];
  const parameters = [low],
    along = Float64Array.from(probes[axis]);
  for (let i = 1; i < ends.length; i++) {
    const first = ends[i - 1] + 2 * slack,
      last = ends[i] - 2 * slack;
    const pointsAt = (t: number): Float64Array => {
      const points = new Float64Array(lines.length * (offset ? 9 : 3));
      lines.forEach((line, k) => {
        const [u, v] = pair(axis, t, line);
        if (!offset) return points.set(surfacePoint(sheet.surface, u, v), 3 * k);
        const { point, normal } = sheet.sample([u, v]);
        const inner = t < first || t > last ? sheet.sample(pair(axis, t < first ? first : last, line)).normal : normal;
        points.set([...point, ...addScaled(point, inner, offset), ...addScaled(point, inner, -offset)], 9 * k);
      });
      return points;
    };
    addParameters(parameters, [ends[i - 1], ends[i]], {
      pointsAt,
      offsets: offset ? 2 : 0,
      probes: along,
      tolerance: SHARE * tolerance,
      fineness,
    });
  }
  return parameters;
}

/** Where t lies among ascending values, counted in their intervals. */
function rankAmong(values: Float64Array, t: number): number {
  const i = findSpan(0, values, t);
  return i + (t - values[i]) / (values[i + 1] - values[i]);
}

/** Straight parameter lines can still bound a twisted cell. Mild cases are left to the triangles' own refinement. */
function subdivided({ surface }: Sheet, [us, vs]: number[][], breaks: number[][], fineness: Fineness): Float64Array[] {
  const parts = [us, vs].map((lines, axis) => {
    const spans = Float64Array.from(breaks[axis]),
      ranks = lines.map((t) => rankAmong(spans, t));
    return ranks.map((rank, i) => (i ? Math.max(1, Math.round((rank - ranks[i - 1]) * fineness.cellsPerSpan)) : 1));
  });
  let previous = vs.map((v) => surfacePoint(surface, us[0], v));
  for (let i = 1; i < us.length; i++) {
    const row = vs.map((v) => surfacePoint(surface, us[i], v));
    for (let j = 1; j < vs.length; j++) {
      const normal = normalize(cross(subtract(row[j], previous[j - 1]), subtract(previous[j], row[j - 1])));
      const twist = Math.abs(dot(subtract(row[j], previous[j]), normal)) / 2;
      const needed = Math.floor(Math.sqrt(twist / (0.7 * fineness.tolerance)) + 0.3);
      parts[0][i] = Math.max(parts[0][i], needed);
      parts[1][j] = Math.max(parts[1][j], needed);
    }
    previous = row;
  }
  const [rows, columns] = parts.map((counts) => counts.reduce((sum, count) => sum + count, -1));
  fineness.refuseAbove(2 * rows * columns);
  return [us, vs].map((lines, axis) =>
    Float64Array.from(
      lines.flatMap((t, i) =>
        Array.from({ length: parts[axis][i] }, (_, k) =>
          k + 1 === parts[axis][i] ? t : between(lines[i - 1], t, (k + 1) / parts[axis][i]),
        ),
      ),
    ),
  );
}

export function gridOf(sheet: Sheet, fineness: Fineness): Grid {
  const breaks = surfaceBreaks(sheet.surface),
    degrees = degreesOf(sheet.surface);
  const probes = breaks.map((along, axis) => probesOf(along, degrees[axis], sheet.box[axis], Math.max(24, 2 * degrees[axis])));
  const creases = breaks.map((along, axis) => findCreases(sheet, axis, along, probes[1 - axis], fineness));
  const lines = creases.map((along, axis) => linesAlong(sheet, axis, along, probes, fineness));
  fineness.refuseAbove(2 * (lines[0].length - 1) * (lines[1].length - 1));
  return { sheet, lines: subdivided(sheet, lines, breaks, fineness), creases: creases.map((along) => Float64Array.from(along)) };
}

/** Parameters counted in cells. */
export function inCells({ lines }: Grid, uv: UV): UV {
  return [rankAmong(lines[0], uv[0]), rankAmong(lines[1], uv[1])];
}

/** The crease nearest to t, or NaN if there is none. */
export function nearestCrease({ creases }: Grid, axis: number, t: number): number {
  const along = creases[axis];
  if (along.length < 2) return along[0] ?? NaN;
  const i = findSpan(0, along, t);
  return t - along[i] < along[i + 1] - t ? along[i] : along[i + 1];
}
