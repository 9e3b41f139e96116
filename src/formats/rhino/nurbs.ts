/** NURBS curves and surfaces. openNURBS stores homogeneous points, and two knots fewer than a full knot vector has. */
import { InputError } from '../../errors.js';
import { pickEntries } from '../../geometry/bezier/bernstein.js';
import { pointCount } from '../../geometry/spline/bspline.js';
import { surfaceSize, transposeSurface } from '../../geometry/spline/net.js';
import type { ControlNet, NurbsCurve, NurbsSurface } from '../../geometry/types.js';
import { DamageError, damage, type ChunkReader } from './chunk-reader.js';
import { NO_BOX, type ChunkWriter } from './chunk-writer.js';

/** 2 for a trim, which lies in a surface's parameters. */
export type Dimension = 2 | 3;

const RESERVED_AND_BOX = 8 + 48;

/** The two outer knots have no effect in the domain. An unclamped end gets the one that a periodic curve would have. */
export function fullKnots(degree: number, stored: Float64Array): Float64Array {
  const last = stored.length - 1;
  const knots = new Float64Array(stored.length + 2);
  knots.set(stored, 1);
  const step = (at: number): number => Math.max(0, stored[at + 1] - stored[at]) || 0;
  knots[0] = stored[0] - (stored[0] < stored[degree - 1] ? step(last - 2 * degree + 1) : 0);
  knots[last + 2] = stored[last] + (stored[last] > stored[last - degree + 1] ? step(2 * degree - 2) : 0);
  return knots;
}

function readKnots(reader: ChunkReader, order: number, count: number): Float64Array {
  const stored = reader.finite(reader.count(8), 'a knot');
  if (stored.length !== order + count - 2) {
    throw new DamageError(`it has ${stored.length} knots for the degree ${order - 1} and ${count} control points`);
  }
  return fullKnots(order - 1, stored);
}

function readNet(reader: ChunkReader, dimension: number, rational: boolean, count: number): ControlNet {
  if (dimension < 1 || dimension > 3) throw new InputError(`its control points have ${dimension} coordinates`);
  const width = dimension + Number(rational);
  if (reader.count(8 * width) !== count) throw damage('a net does not hold as many control points as it declares');
  const stored = reader.finite(count * width, rational ? 'a coordinate or a weight' : 'a coordinate');
  if (width === 3 && !rational) return { points: stored };
  const points = new Float64Array(3 * count);
  const weights = rational ? Float64Array.from({ length: count }, (_, i) => stored[i * width + dimension]) : undefined;
  for (let i = 0; i < count; i++) {
    for (let c = 0; c < dimension; c++) points[3 * i + c] = stored[i * width + c] / (weights ? weights[i] : 1);
  }
  return { points, ...(weights && { weights }) };
}

export function readNurbsCurve(reader: ChunkReader): [NurbsCurve, dimension: number] {
  const minor = reader.version(1);
  const [dimension, rational, order, count] = [reader.int(), reader.int(), reader.int(), reader.int()];
  reader.skip(RESERVED_AND_BOX);
  const knots = readKnots(reader, order, count);
  const net = readNet(reader, dimension, rational !== 0, count);
  if (minor === 1 && reader.left) reader.byte();
  return [{ type: 'curve', degree: order - 1, knots, ...net }, dimension];
}

export function readNurbsSurface(reader: ChunkReader): NurbsSurface {
  reader.version(1);
  const [dimension, rational, uOrder, vOrder, rows, columns] = Array.from({ length: 6 }, () => reader.int());
  reader.skip(RESERVED_AND_BOX);
  const knots = [readKnots(reader, uOrder, rows), readKnots(reader, vOrder, columns)] as const;
  return { type: 'surface', degree: [uOrder - 1, vOrder - 1], knots, ...readNet(reader, dimension, rational !== 0, rows * columns) };
}

/**
 * openNURBS refuses a knot repeated degree + 1 times, and an empty span at an end of the domain. Both come with a row of
 * control points that repeats its neighbour or has no effect, so dropping that row changes nothing.
 */
function withoutIdleRows(degree: number, knots: Float64Array, net: ControlNet): ControlNet & { knots: Float64Array } {
  const count = pointCount(degree, knots);
  let [first, end] = [0, count];
  while (knots[first + degree] === knots[first + degree + 1]) first++;
  while (knots[end] === knots[end - 1]) end--;
  const repeats = (i: number): boolean => i > first && i < end && knots[i] === knots[i + degree];
  const rows = Array.from({ length: end - first }, (_, i) => first + i).filter((i) => !repeats(i));
  if (rows.length === count) return { knots, points: net.points, weights: net.weights };
  const pick = (values: Float64Array): Float64Array => pickEntries(values, values.length / count, rows);
  // The two sides of a break may weight their common point differently. Scaling all weights of one side keeps its shape.
  const weights = net.weights?.slice();
  for (let i = first, factor = 1; weights?.length === count && i < end; i++) {
    if (repeats(i)) factor = weights[i - 1] / weights[i];
    weights[i] *= factor;
  }
  const kept = knots.filter((_, i) => i >= first && i <= end + degree && !repeats(i));
  return { knots: kept, points: pick(net.points), weights: weights && pick(weights) };
}

function withWeightsThatMatter<T extends ControlNet>(net: T): T {
  return net.weights?.every((weight) => weight === 1) ? { ...net, weights: undefined } : net;
}

/** The same curve in the form that openNURBS accepts, without radii. */
export function storableCurve(curve: NurbsCurve): NurbsCurve {
  return withWeightsThatMatter({ type: 'curve', degree: curve.degree, ...withoutIdleRows(curve.degree, curve.knots, curve) });
}

export function storableSurface(surface: NurbsSurface): NurbsSurface {
  const alongU = ({ degree, knots: [u, v], points, weights }: NurbsSurface): NurbsSurface => {
    const { knots, ...net } = withoutIdleRows(degree[0], u, { points, weights });
    return { type: 'surface', degree, knots: [knots, v], ...net };
  };
  return withWeightsThatMatter(transposeSurface(alongU(transposeSurface(alongU(surface)))));
}

function writeKnots(writer: ChunkWriter, knots: Float64Array): void {
  writer.int(knots.length - 2).doubles(knots.subarray(1, -1));
}

function writeNet(writer: ChunkWriter, { points, weights }: ControlNet, dimension: Dimension): void {
  const [count, width] = [points.length / 3, dimension + (weights ? 1 : 0)];
  const stored = new Float64Array(count * width);
  for (let i = 0; i < count; i++) {
    for (let c = 0; c < dimension; c++) stored[i * width + c] = points[3 * i + c] * (weights ? weights[i] : 1);
    if (weights) stored[i * width + dimension] = weights[i];
  }
  writer.int(count).doubles(stored);
}

export function writeNurbsCurve(writer: ChunkWriter, curve: NurbsCurve, dimension: Dimension): void {
  writer
    .byte(0x10)
    .int(dimension, curve.weights ? 1 : 0, curve.degree + 1, curve.points.length / 3, 0, 0)
    .doubles(NO_BOX);
  writeKnots(writer, curve.knots);
  writeNet(writer, curve, dimension);
}

export function writeNurbsSurface(writer: ChunkWriter, surface: NurbsSurface): void {
  writer
    .byte(0x10)
    .int(3, surface.weights ? 1 : 0, surface.degree[0] + 1, surface.degree[1] + 1, ...surfaceSize(surface), 0, 0)
    .doubles(NO_BOX);
  for (const knots of surface.knots) writeKnots(writer, knots);
  writeNet(writer, surface, 3);
}
