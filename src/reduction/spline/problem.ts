/** Turns a net into what the fitter works on, and the fitter's answer back into a net. Here u is always fitted. */
import { boxCentre, boxOfPoints } from '../../geometry/box.js';
import { pointCount } from '../../geometry/bspline.js';
import type { Tensor } from '../../proof/difference.js';
import { radiusAbout, storageError } from '../../proof/rounding.js';
import type { Source } from './source.js';
import type { Trial } from './trial.js';
import { closeSides, joinColumns, pinCorners, stackRows } from './weld.js';

/** What happens to v: it is fitted, or it keeps its knots, with or without its weights. */
export type Across = 'fitted' | 'kept' | 'rational';

export interface Problem {
  readonly source: Source;
  /** Points closer than this are one point to a CAD system. */
  readonly weld: number;
  netOf(trial: Pick<Trial, 'knots' | 'points'>): Tensor;
}

/**
 * To keep v rational, each column's numerator and weight are fitted as curves of their own, both divided by the mean
 * weight along u. Where the weights are a product aᵢbⱼ, as on anything revolved, the fitted weight is then constant,
 * and circles stay exact. The weight rides as the x of a second set of columns, scaled to a length.
 */
function rationalColumns(source: Source, radius: number): { source: Source; scales: Float64Array } {
  const { rows, columns, numerators } = source;
  const given = source.weights!;
  const scales = new Float64Array(columns);
  given.forEach((weight, at) => (scales[at % columns] += weight / rows));
  const [paired, weights] = [new Float64Array(6 * given.length), new Float64Array(2 * given.length)];
  for (let i = 0; i < rows; i++) {
    let mean = 0;
    for (let j = 0, at = i * columns; j < columns; j++, at++) {
      for (let c = 0; c < 3; c++) paired[6 * at + c] = numerators[3 * at + c] / scales[j];
      paired[6 * at + 3] = (radius * given[at]) / scales[j];
      mean += given[at] / scales[j] / columns;
    }
    weights.fill(mean, 2 * i * columns, 2 * (i + 1) * columns);
  }
  return { source: { ...source, columns: 2 * columns, numerators: paired, weights }, scales };
}

export function poseProblem(net: Tensor, across: Across, degree: number, tolerance: number): Problem {
  const origin = boxCentre(boxOfPoints(net.points));
  const radius = radiusAbout(net.points, origin);
  const rounding = storageError(net.points);
  const [u, v] = [0, 1].map((d) => ({ degree: net.degree[d], knots: net.knots[d] }));
  const numerators = new Float64Array(net.points.length);
  for (let i = 0; 3 * i < numerators.length; i++) {
    for (let c = 0; c < 3; c++) numerators[3 * i + c] = (net.points[3 * i + c] - origin[c]) * (net.weights ? net.weights[i] : 1);
  }
  const plain: Source = {
    bases: [u, across === 'fitted' ? v : undefined], rows: pointCount(u.degree, u.knots), columns: pointCount(v.degree, v.knots),
    numerators, weights: net.weights, noise: 64 * rounding,
  };
  const { source, scales } = across === 'rational' ? rationalColumns(plain, radius) : { source: plain, scales: undefined };
  // openNURBS joins points within 2.3e-10, or 4.5e-13 of their size.
  const weld = Math.min(tolerance / 8, 1e-9 * radius + 1e5 * rounding + Math.min(2e-9, 1e-6 * radius));

  const netOf = ({ knots, points: fitted }: Pick<Trial, 'knots' | 'points'>): Tensor => {
    const count = fitted.length / (scales ? 6 : 3);
    const points = new Float64Array(3 * count);
    const weights = scales && new Float64Array(count);
    for (let at = 0; at < count; at++) {
      const weight = weights ? fitted[6 * at + 3] / radius : 1;
      for (let c = 0; c < 3; c++) points[3 * at + c] = fitted[(weights ? 6 : 3) * at + c] / weight + origin[c];
      if (weights) weights[at] = weight * scales[at % scales.length];
    }
    const fit = joinColumns({ degree: [degree, across === 'fitted' ? degree : v.degree], knots: [knots[0], knots[1] ?? v.knots], points, weights });
    pinCorners(net, fit);
    closeSides(fit, weld);
    stackRows(fit, Math.min(plain.noise / 4, weld));
    return fit;
  };
  return { source, weld, netOf };
}
