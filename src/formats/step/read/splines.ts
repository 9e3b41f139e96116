/** B-spline curves and surfaces, in simple and complex instances, with knots or without. */
import type { NurbsCurve, NurbsSurface, Point } from '../../../geometry/types.js';
import { validateDegree, validateFreeform } from '../../../geometry/validate.js';
import type { Entity } from '../syntax/file.js';
import type { Value } from '../syntax/values.js';

export const SPLINE = /^(?:(?:RATIONAL_)?B_SPLINE|BEZIER|(?:QUASI_)?UNIFORM)_(?:CURVE|SURFACE)(?:_WITH_KNOTS)?$/;

/** Points are most of a file, so those that are spelled plainly, and are well within the limits, skip the parser. */
const REAL = String.raw`\s*(-?\d{1,15}\.\d*(?:E(?:-\d+|\+?0*\d))?)\s*`;
const PLAIN_POINT = new RegExp(String.raw`#\d+\s*=\s*\w+\s*\(\s*'[^']*'\s*,\s*\(${REAL},${REAL}(?:,${REAL})?\)\s*\)\s*;`, 'y');

/** A 2D point or direction gets z = 0. */
export function readCoordinates(entity: Entity): Point {
  PLAIN_POINT.lastIndex = entity.file.scan.starts[entity.index];
  const plain = PLAIN_POINT.exec(entity.file.text);
  if (plain) return [Number(plain[1]), Number(plain[2]), Number(plain[3] ?? 0)];
  const values = entity.numbers(1);
  if (values.length < 2 || values.length > 3) throw entity.fault(`it has ${values.length} coordinates`);
  return [values[0], values[1], values[2] ?? 0];
}

function statedKnots(entity: Entity, multiplicities: number[], values: number[], count: number): Float64Array {
  if (multiplicities.length !== values.length) {
    throw entity.fault(`it has ${values.length} knots and ${multiplicities.length} multiplicities`);
  }
  const bad = multiplicities.find((times) => !Number.isInteger(times) || times < 1);
  if (bad !== undefined) throw entity.fault(`a knot's multiplicity is ${bad}`);
  const total = multiplicities.reduce((sum, times) => sum + times, 0);
  if (total !== count) throw entity.fault(`its knots' multiplicities add up to ${total}, where its degree and points need ${count}`);
  const knots = new Float64Array(count);
  multiplicities.reduce((at, times, i) => (knots.fill(values[i], at, at + times), at + times), 0);
  return knots;
}

/** ISO 10303-42 spaces these by 1. */
function impliedKnots(entity: Entity, degree: number, points: number): Float64Array {
  const knots = Float64Array.from({ length: points + degree + 1 }, (_, i) => i - degree);
  if (entity.is(/^UNIFORM/)) return knots;
  if (entity.is(/^QUASI_UNIFORM/)) return knots.map((knot) => Math.min(Math.max(knot, 0), points - degree));
  if (!entity.is(/^BEZIER/)) throw entity.fault('it has no knots');
  if ((points - 1) % degree) throw entity.fault(`${points} points make no Bézier pieces of degree ${degree}`);
  return knots.map((knot) => Math.min(Math.max(Math.ceil(knot / degree), 0), (points - 1) / degree));
}

export function readSpline(entity: Entity): NurbsCurve | NurbsSurface {
  const isCurve = entity.is(/_CURVE/);
  const degrees = (isCurve ? [1] : [1, 2]).map((field) => entity.number(field));
  entity.within(() => degrees.forEach(validateDegree));
  const rowsOf = (value: Value | undefined): Value[][] =>
    isCurve ? [entity.asList(value)] : entity.asList(value).map((row) => entity.asList(row));
  const rows = rowsOf(entity.fields[degrees.length + 1]);
  const sizes = isCurve ? [rows[0].length] : [rows.length, rows[0]?.length ?? 0];
  const flatten = (grid: Value[][], what: string): Value[] => {
    if (grid.some((row) => row.length !== sizes.at(-1))) throw entity.fault(`a list of its ${what} does not have ${sizes.at(-1)} entries`);
    return isCurve ? grid[0] : grid.flat();
  };
  const references = flatten(rows, 'control points');
  const points = new Float64Array(3 * references.length);
  references.forEach((reference, i) => points.set(readCoordinates(entity.asEntity(reference, 'CARTESIAN_POINT')), 3 * i));

  const first = isCurve ? 6 : 8;
  const knots = degrees.map((degree, d) =>
    entity.is(/_WITH_KNOTS$/)
      ? statedKnots(entity, entity.numbers(first + d), entity.numbers(first + degrees.length + d), sizes[d] + degree + 1)
      : impliedKnots(entity, degree, sizes[d]),
  );
  const stated = entity.part(isCurve ? 'RATIONAL_B_SPLINE_CURVE' : 'RATIONAL_B_SPLINE_SURFACE')?.at(-1);
  const weights =
    stated === undefined ? undefined : Float64Array.from(flatten(rowsOf(stated), 'weights'), (weight) => entity.asNumber(weight));
  const net = { points, ...(weights && { weights }) };
  const spline: NurbsCurve | NurbsSurface = isCurve
    ? { type: 'curve', degree: degrees[0], knots: knots[0], ...net }
    : { type: 'surface', degree: [degrees[0], degrees[1]], knots: [knots[0], knots[1]], ...net };
  entity.within(() => validateFreeform(spline));
  return spline;
}
