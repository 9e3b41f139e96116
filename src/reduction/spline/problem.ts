/** Turns a net into what the fitter works on, and the fitter's answer back into a net. Here u is always fitted. */
import { boxCentre, boxOfPoints } from '../../geometry/box.js';
import { pointCount } from '../../geometry/spline/bspline.js';
import type { ControlNet, Point } from '../../geometry/types.js';
import type { Tensor } from '../../proof/difference.js';
import { radiusAbout, storageError } from '../../geometry/rounding.js';
import type { Source } from './source.js';
import type { Trial } from './trial.js';
import { joinColumns, weldNet } from './weld.js';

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

function numeratorsOf({ points, weights }: Tensor, origin: Point): Float64Array {
  const numerators = new Float64Array(points.length);
  for (let c = 0; c < 3; c++) {
    for (let i = 0, offset = origin[c]; 3 * i < points.length; i++) {
      numerators[3 * i + c] = (points[3 * i + c] - offset) * (weights ? weights[i] : 1);
    }
  }
  return numerators;
}

function movedBack(fitted: Float64Array, origin: Point): ControlNet {
  const points = new Float64Array(fitted.length);
  for (let c = 0; c < 3; c++) for (let i = c, offset = origin[c]; i < points.length; i += 3) points[i] = fitted[i] + offset;
  return { points, weights: undefined };
}

/** Undoes `rationalColumns`. */
function rationalNet(fitted: Float64Array, origin: Point, radius: number, scales: Float64Array): ControlNet {
  const weights = new Float64Array(fitted.length / 6);
  const points = new Float64Array(3 * weights.length);
  for (let at = 0; at < weights.length; at++) {
    const weight = fitted[6 * at + 3] / radius;
    for (let c = 0; c < 3; c++) points[3 * at + c] = fitted[6 * at + c] / weight + origin[c];
    weights[at] = weight * scales[at % scales.length];
  }
  return { points, weights };
}

/** A net about an origin, with both its bases. */
export function sourceOf(net: Tensor, origin: Point, noise = 0): Source {
  const [u, v] = [0, 1].map((d) => ({ degree: net.degree[d], knots: net.knots[d] }));
  const [rows, columns] = [pointCount(u.degree, u.knots), pointCount(v.degree, v.knots)];
  return { bases: [u, v], rows, columns, numerators: numeratorsOf(net, origin), weights: net.weights, noise };
}

export function poseProblem(net: Tensor, across: Across, degree: number, tolerance: number): Problem {
  const origin = boxCentre(boxOfPoints(net.points));
  const radius = radiusAbout(net.points, origin);
  const rounding = storageError(net.points);
  const whole = sourceOf(net, origin, 64 * rounding);
  const plain: Source = across === 'fitted' ? whole : { ...whole, bases: [whole.bases[0], undefined] };
  const paired = across === 'rational' ? rationalColumns(plain, radius) : undefined;
  // openNURBS joins points within 2.3e-10, or 4.5e-13 of their size.
  const weld = Math.min(tolerance / 8, 1e-9 * radius + 1e5 * rounding + Math.min(2e-9, 1e-6 * radius));

  const netOf = ({ knots, points: fitted }: Pick<Trial, 'knots' | 'points'>): Tensor => {
    const { points, weights } = paired ? rationalNet(fitted, origin, radius, paired.scales) : movedBack(fitted, origin);
    const fit: Tensor =
      across === 'fitted'
        ? { degree: [degree, degree], knots: [knots[0], knots[1]], points, weights }
        : joinColumns({ degree: [degree, net.degree[1]], knots: [knots[0], net.knots[1]], points, weights });
    weldNet(net, fit, weld, Math.min(plain.noise / 4, weld));
    return fit;
  };
  return { source: paired?.source ?? plain, weld, netOf };
}
