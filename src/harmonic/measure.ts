/** Figures of a patch, by quadrature and by sampling. None is a bound. */
import { boxCentre, boxOfPoints } from '../geometry/box.js';
import { gaussLegendre } from '../geometry/quadrature.js';
import { halves } from '../geometry/range.js';
import { netSize } from '../geometry/spline/rational-form.js';
import type { Point, Range } from '../geometry/types.js';
import { addScaled, angleBetween, cross, dot, norm, normalize } from '../geometry/vector.js';
import { ROUNDOFF } from '../geometry/rounding.js';
import { cellJets, equationSymbol, orderOf, type Equation } from './solve/jets.js';
import { fromCell, patchCounts, patchDegrees, patchSpans, type Parameters, type Patch } from './patch.js';

type Cell = [Range, Range];

export interface Shape {
  area: number;
  /** Sampled: the largest |H|, in 1 / length. Points with no normal are left out. */
  maxMeanCurvature: number;
  /** Sampled: a few points where the normal turns over. */
  folds: Point[];
  /** Sampled: the largest angle in degrees between the normals on the two sides of a knot. */
  crease: number;
  /** Where that is. */
  creaseAt?: Point;
}

const QUADRATURE_PRECISION = 1e-8;
/** How many cells the adaptive quadrature may split. */
const MOST_SPLITS = 60;
const SAMPLES_A_SIDE = 64;
const MOST_FOLDS = 5;
/** Tangents this near to parallel, as a share of the patch's size squared, give no normal. */
const SINGULAR = 1e-7;

const centreOf = (cell: Cell): Parameters => cell.map(([start, end]) => (start + end) / 2) as Parameters;
const product = (first: readonly Range[], second: readonly Range[]): Cell[] => first.flatMap((a) => second.map((b): Cell => [a, b]));

export const degreesBetween = (a: Point, b: Point): number => (angleBetween(a, b) * 180) / Math.PI;

/** Gauss–Legendre on each cell. The cell where two rules differ most is split, until they agree to `QUADRATURE_PRECISION` or `floor`. */
function integrate(patch: Patch, order: number, floor: number, integrand: (jet: Point[]) => number): number {
  const spans = patchSpans(patch);
  const counts = patchDegrees(patch).map((degree, d) => degree + Math.ceil(6 / spans[d].length));
  const estimate = (cell: Cell): { cell: Cell; value: number; error: number } => {
    const jetAt = cellJets(patch, centreOf(cell), order);
    const [[s0, s1], [t0, t1]] = cell;
    const [rough, value] = [0, 1].map((more) => {
      const [first, second] = counts.map((count) => gaussLegendre(count + more));
      let sum = 0;
      first.nodes.forEach((s, i) =>
        second.nodes.forEach((t, j) => {
          const [u, v, density] = fromCell(patch, s0 + s * (s1 - s0), t0 + t * (t1 - t0));
          sum += first.weights[i] * second.weights[j] * density * integrand(jetAt(u, v));
        }),
      );
      return sum * (s1 - s0) * (t1 - t0);
    });
    return { cell, value, error: Math.abs(value - rough) };
  };
  const parts = product(...spans).map(estimate);
  const total = (key: 'value' | 'error'): number => parts.reduce((sum, part) => sum + part[key], 0);
  for (let splits = 0; splits < MOST_SPLITS && total('error') > QUADRATURE_PRECISION * total('value') + floor; splits++) {
    const { cell } = parts.sort((a, b) => a.error - b.error).pop()!;
    parts.push(...product(halves(cell[0]), halves(cell[1])).map(estimate));
  }
  return total('value');
}

/** A residual below this is what rounding the control points leaves: the patch solves its equation. */
export function residualFloor(patch: Patch, equation: Equation): number {
  const size = netSize(patch);
  const rounding = 16 * ROUNDOFF * (size + norm(boxCentre(boxOfPoints(patch.points))));
  return Math.max(1e-9 * size, rounding * Math.max(...patchCounts(patch)) ** orderOf(equation));
}

/** (∬ ‖ΔR‖² du dv)^½, or the same of Δ²R, span by span over the patch's own parameters. */
export function patchResidual(patch: Patch, equation: Equation = {}): number {
  const symbol = equationSymbol(equation);
  return Math.sqrt(
    integrate(patch, orderOf(equation), 1e-4 * residualFloor(patch, equation) ** 2, (jet) => {
      const value = jet.reduce((sum, entry, slot) => (symbol[slot] ? addScaled(sum, entry, symbol[slot]) : sum), [0, 0, 0]);
      return dot(value, value);
    }),
  );
}

interface Sample {
  at: Parameters;
  point: Point;
  /** Absent at a singular point. */
  normal?: Point;
  curvature: number;
}

/** At (s, t) of `fromCell`, by the formula of the cell that holds `inside`. */
function sampler(patch: Patch): (at: Parameters, inside?: Parameters) => Sample {
  const least = SINGULAR * netSize(patch) ** 2;
  const only = patchSpans(patch).flat().length === 2 ? cellJets(patch, [0, 0], 2) : undefined;
  return (at, inside = at) => {
    const [u, v] = fromCell(patch, ...at);
    const [point, ru, rv, halfUu, uv, halfVv] = (only ?? cellJets(patch, inside, 2))(u, v);
    const density = norm(cross(ru, rv));
    if (!(density > least)) return { at, point, curvature: 0 };
    const normal = normalize(cross(ru, rv));
    const curvature =
      (dot(rv, rv) * dot(halfUu, normal) - dot(ru, rv) * dot(uv, normal) + dot(ru, ru) * dot(halfVv, normal)) / density ** 2;
    return { at, point, normal, curvature: Math.abs(curvature) };
  };
}

/** Of a patch on [0, 1]². */
export function measureShape(patch: Patch): Shape {
  const sample = sampler(patch);
  const spans = patchSpans(patch);
  const [ss, ts] = spans.map((all) => [
    ...all.flatMap(([start, end]) => {
      const count = Math.max(2, Math.ceil(SAMPLES_A_SIDE * (end - start)));
      return Array.from({ length: count }, (_, i) => start + (i / count) * (end - start));
    }),
    1,
  ]);
  const grid = ss.map((s) => ts.map((t) => sample([s, t])));

  let creased: Pick<Shape, 'crease' | 'creaseAt'> = { crease: 0 };
  const across = new Map<Sample, Sample>();
  for (const d of [0, 1]) {
    const knots = new Map(spans[d].slice(0, -1).map((span) => [span[1], span[0]]));
    for (const here of grid.flat().filter(({ at }) => knots.has(at[d]))) {
      const behind = sample(here.at, here.at.with(d, knots.get(here.at[d])!) as Parameters);
      const crease = here.normal && behind.normal ? degreesBetween(here.normal, behind.normal) : 0;
      if (crease > creased.crease) creased = { crease, creaseAt: here.point };
      across.set(here, behind);
    }
  }

  const folds: Point[] = [];
  const apart = netSize(patch) / 10;
  grid.forEach((row, i) =>
    row.forEach(({ point, normal }, j) => {
      // One sample is skipped where it has no normal, as it may lie on the fold itself.
      const next = [grid[i + 1]?.[j].normal ?? grid[i + 2]?.[j].normal, row[j + 1]?.normal ?? row[j + 2]?.normal];
      const turns = normal && next.some((other) => other && dot(normal, other) < -0.5);
      if (turns && folds.length < MOST_FOLDS && folds.every((fold) => norm(addScaled(fold, point, -1)) > apart)) folds.push(point);
    }),
  );

  const sharper = (a: Sample, b: Sample): Sample => (b.curvature > a.curvature ? b : a);
  let peak = [...grid.flat(), ...across.values()].reduce(sharper);
  for (let step = 0.5 / SAMPLES_A_SIDE; step > 1e-4; step /= 2) {
    const [near, far] = peak.at.map((x) => [x - step, x, x + step].filter((y) => y >= 0 && y <= 1));
    peak = near.flatMap((s) => far.map((t) => sample([s, t]))).reduce(sharper, peak);
  }
  return { area: integrate(patch, 1, 0, ([, ru, rv]) => norm(cross(ru, rv))), maxMeanCurvature: peak.curvature, folds, ...creased };
}
