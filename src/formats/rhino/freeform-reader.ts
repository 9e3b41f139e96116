/** Curves and surfaces with the parametrisation that openNURBS evaluates, which their NURBS forms do not all have. */
import { InputError } from '../../errors.js';
import { bezierKnots } from '../../geometry/spline/bspline.js';
import { curveDomain, isCurve, isSurface } from '../../geometry/domain.js';
import type {
  Arc,
  Curve,
  Freeform,
  NurbsCurve,
  NurbsSurface,
  Point,
  PolyCurve,
  Revolution,
  SumSurface,
  Surface,
} from '../../geometry/types.js';
import { addScaled } from '../../geometry/vector.js';
import { LIMITS } from '../../limits.js';
import { ChunkReader } from './chunk-reader.js';
import { NET_KEY, recordedNet } from './net-record.js';
import { fullKnots, readNurbsCurve, readNurbsSurface } from './nurbs.js';
import { readStored, readUserText, type StoredObject } from './stored-object.js';

/** openNURBS's ON_SQRT_EPSILON. */
export const SQRT_EPSILON = 1.490116119385e-8;
const BOX_SIZE = 48;

/** Collects what the user should know, once each. */
export type Notes = Set<string>;

/** The bytes that a curve or surface was read from, so that it is written back as the same class with the same numbers. */
export const storedForms = new WeakMap<Freeform, { bytes: Uint8Array; dimension: number }>();

type Read = [Freeform, dimension: number];

function readPlane(reader: ChunkReader): [origin: Point, x: Point, y: Point] {
  const plane: [Point, Point, Point] = [reader.point(), reader.point(), reader.point()];
  reader.skip(7 * 8);
  return plane;
}

/** A two-dimensional curve is evaluated without its z. */
function polyline(points: Float64Array, parameters: Float64Array, dimension: number): Read {
  const flat = dimension === 2 ? points.map((value, at) => (at % 3 === 2 ? 0 : value)) : points;
  return [{ type: 'curve', degree: 1, knots: fullKnots(1, parameters), points: flat }, dimension];
}

function readArc(reader: ChunkReader): Read {
  const plane = readPlane(reader);
  const [radius] = reader.finite(1, 'a radius');
  reader.skip(9 * 8);
  const [angles, domain, dimension] = [reader.range(), reader.range(), reader.int()];
  const [centre, xAxis, yAxis] = dimension === 2 ? plane.map(([x, y]): Point => [x, y, 0]) : plane;
  return [{ type: 'arc', centre, xAxis, yAxis, radius, angles, domain } satisfies Arc, dimension];
}

/** On reading, openNURBS moves a break onto its segments' own parameter when the two all but agree. */
function snapBreaks({ segments, breaks }: PolyCurve): void {
  segments.forEach(({ range: [start, end] }, i) => {
    const [nextStart, nextEnd] = segments[i + 1]?.range ?? [end, Infinity];
    const t = breaks[i + 1];
    if (end === nextStart && t > start && t < nextEnd && Math.abs(t - end) <= SQRT_EPSILON * Math.min(end - start, nextEnd - end)) {
      breaks[i + 1] = end;
    }
  });
}

function readPolyCurve(reader: ChunkReader, notes: Notes, depth: number): Read {
  const count = reader.count(12);
  reader.skip(8 + BOX_SIZE);
  const breaks = reader.finite(reader.count(8), 'a break');
  const curves = Array.from({ length: count }, () => curveOf(readStored(reader), notes, depth + 1));
  const polycurve: PolyCurve = { type: 'polycurve', segments: curves.map((curve) => ({ curve, range: curveDomain(curve) })), breaks };
  snapBreaks(polycurve);
  return [polycurve, storedForms.get(curves[0])?.dimension ?? 3];
}

/** A plane has degree 1 and is never reduced, so the rounding of its corners is in no bound. */
function readPlaneSurface(reader: ChunkReader, minor: number): NurbsSurface {
  const [origin, x, y] = readPlane(reader);
  const domain = [reader.range(), reader.range()];
  const [xs, ys] = minor ? [reader.range(), reader.range()] : domain;
  const points = Float64Array.from(xs.flatMap((s) => ys.flatMap((t) => addScaled(addScaled(origin, x, s), y, t))));
  return { type: 'surface', degree: [1, 1], knots: [bezierKnots(1, domain[0]), bezierKnots(1, domain[1])], points };
}

function readRevolution(reader: ChunkReader, notes: Notes): Revolution {
  const hasDomain = reader.byte() >> 4 >= 2;
  const [axis, angles] = [[reader.point(), reader.point()] as const, reader.range()];
  const domain = hasDomain ? reader.range() : angles;
  reader.skip(BOX_SIZE);
  const transposed = reader.int() !== 0;
  if (!reader.byte()) throw new InputError('a surface of revolution has no profile');
  return { type: 'revolution', profile: curveOf(readStored(reader), notes, 1), axis, angles, domain, transposed };
}

function readSum(reader: ChunkReader, notes: Notes): SumSurface {
  const offset = reader.point();
  reader.skip(BOX_SIZE);
  return { type: 'sum', curves: [curveOf(readStored(reader), notes, 1), curveOf(readStored(reader), notes, 1)], offset };
}

function readData(reader: ChunkReader, { className }: StoredObject, notes: Notes, depth: number): Read {
  if (className === 'NurbsCurve') return readNurbsCurve(reader);
  if (className === 'NurbsSurface') return [readNurbsSurface(reader), 3];
  if (className === 'RevSurface') return [readRevolution(reader, notes), 3];
  const minor = reader.version(1);
  switch (className) {
    case 'LineCurve':
      return polyline(reader.finite(6, 'a coordinate'), Float64Array.from(reader.range()), reader.int());
    case 'PolylineCurve':
      return polyline(reader.finite(3 * reader.count(24), 'a coordinate'), reader.finite(reader.count(8), 'a parameter'), reader.int());
    case 'ArcCurve':
      return readArc(reader);
    case 'PolyCurve':
      return readPolyCurve(reader, notes, depth);
    case 'PlaneSurface':
      return [readPlaneSurface(reader, minor), 3];
    default:
      return [readSum(reader, notes), 3];
  }
}

const CURVE_CLASSES: unknown[] = ['NurbsCurve', 'LineCurve', 'PolylineCurve', 'ArcCurve', 'PolyCurve'];
const SURFACE_CLASSES: unknown[] = ['NurbsSurface', 'PlaneSurface', 'RevSurface', 'SumSurface'];

export const isFreeformClass = ({ className }: StoredObject): boolean =>
  CURVE_CLASSES.includes(className) || SURFACE_CLASSES.includes(className);

function withRecord(net: NurbsCurve | NurbsSurface, stored: StoredObject, notes: Notes, asPart: boolean): Freeform {
  const record = readUserText(stored.userData)[NET_KEY];
  if (record === undefined) return net;
  const recorded = recordedNet(net, record);
  if (!recorded) {
    notes.add('A triangle or interval net has been moved or edited since tolband wrote it, so it is read as a plain curve or surface.');
  }
  return !recorded || (asPart && recorded.type === 'triangle') ? net : recorded;
}

/** Not yet validated. `depth` is 0 for an object that is no part of another. */
export function readFreeform(stored: StoredObject, notes: Notes, depth = 0): Freeform {
  if (depth > LIMITS.nesting) throw new InputError(`polycurves are nested more than ${LIMITS.nesting} deep`);
  const [plain, dimension] = ChunkReader.open(stored.data, (reader) => readData(reader, stored, notes, depth));
  const freeform = plain.type === 'curve' || plain.type === 'surface' ? withRecord(plain, stored, notes, depth > 0) : plain;
  storedForms.set(freeform, { bytes: stored.whole, dimension });
  return freeform;
}

export function curveOf(stored: StoredObject | undefined, notes: Notes, depth: number): Curve {
  const curve = stored && CURVE_CLASSES.includes(stored.className) && readFreeform(stored, notes, depth);
  if (!curve || !isCurve(curve)) throw new InputError('one of its curves is missing, or of a kind that tolband does not know');
  return curve;
}

export function surfaceOf(stored: StoredObject | undefined, notes: Notes): Surface {
  const surface = stored && SURFACE_CLASSES.includes(stored.className) && readFreeform(stored, notes, 1);
  if (!surface || !isSurface(surface)) throw new InputError('one of its surfaces is missing, or of a kind that tolband does not know');
  return surface;
}
