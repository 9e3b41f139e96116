/** Curves as the groups of entities, and of a hatch's edges. */
import { InputError } from '../../../errors.js';
import { isClosedChain, linksOf, planeOf, radiusOf, sweepOf, totalLength, type Link } from '../../../geometry/chain.js';
import { remap } from '../../../geometry/domain.js';
import { curvePoint } from '../../../geometry/evaluate.js';
import { plainCurve } from '../../../geometry/exchange/splines.js';
import { evenly } from '../../../geometry/range.js';
import { columnOf } from '../../../geometry/transform.js';
import { TURN } from '../../../geometry/trimming/charts/chart.js';
import type { Arc, Curve, NurbsCurve, Point, Transform } from '../../../geometry/types.js';
import { AXES, cross, dot, norm, normalize, pointAt, scale } from '../../../geometry/vector.js';
import { rationalisedCurve } from '../../../proof/rationalised.js';
import { ocsOf } from '../ocs.js';
import type { Group } from '../syntax/file.js';

/** An entity, less its handle, layer and other common groups. */
export interface Shape {
  type: string;
  groups: Group[];
  /** Of a POLYLINE. */
  vertices?: Group[][];
}

/** A spline counts its knots in 16 bits. */
const MOST_KNOTS = 32_767;

export const pointGroups = (code: number, point: readonly number[]): Group[] => point.map((value, i) => [code + 10 * i, value]);

const inFrame = (frame: Transform, point: Point): Point => [0, 1, 2].map((i) => dot(columnOf(frame, i), point)) as Point;
const normalGroups = (normal: Point): Group[] => (normal[0] || normal[1] ? pointGroups(210, normal) : []);
const senseIn = (frame: Transform, { xAxis, yAxis }: Arc): number => Math.sign(dot(cross(xAxis, yAxis), columnOf(frame, 2)));
const controlPoints = ({ points }: NurbsCurve): Point[] => Array.from({ length: points.length / 3 }, (_, i) => pointAt(points, i));

/** Its centre and radius, and its angles in degrees, measured the way that `sense` says. */
function arcFields(frame: Transform, arc: Arc, sense: number): { centre: Point; radius: number; angles: Group[] } {
  const [x, y] = inFrame(frame, arc.xAxis);
  const first = Math.atan2(sense * y, x) + (sense === senseIn(frame, arc) ? arc.angles[0] : -arc.angles[1]);
  const degrees = (angle: number): number => ((((angle / TURN) % 1) + 1) % 1) * 360;
  const [start, end] = sweepOf(arc) >= TURN ? [degrees(first), degrees(first) + 360] : [degrees(first), degrees(first + sweepOf(arc))];
  return {
    centre: inFrame(frame, arc.centre),
    radius: radiusOf(arc),
    angles: [
      [50, start],
      [51, end],
    ],
  };
}

/** Seen from +z, which is all that many machines know, so a clockwise arc is turned round. */
function arcShape(link: Link): Shape {
  const own = normalize(cross(link.arc!.xAxis, link.arc!.yAxis));
  const normal = Math.hypot(own[0], own[1]) < 1e-14 ? AXES[2] : scale(own, own[2] < 0 ? -1 : 1);
  const { centre, radius, angles } = arcFields(ocsOf(normal), link.arc!, 1);
  const groups: Group[] = [[100, 'AcDbCircle'], ...pointGroups(10, centre), [40, radius], ...normalGroups(normal)];
  return isClosedChain([link]) ? { type: 'CIRCLE', groups } : { type: 'ARC', groups: [...groups, [100, 'AcDbArc'], ...angles] };
}

/** A bulge is ill-conditioned towards a whole turn. */
function halved(link: Link): Link[] {
  const { from, to, arc } = link;
  if (!arc || sweepOf(arc) < 4) return [link];
  const middle = curvePoint(arc, remap(1, [0, 2], arc.domain));
  const half = { ...arc, angles: [0, sweepOf(arc) / 2] } satisfies Arc;
  return [
    { from, to: middle, arc: half },
    { from: middle, to, arc: half },
  ];
}

/** Each link ends where the next begins. Undefined if arcs leave the plane. */
function polylineShape(all: readonly Link[], isOld: boolean): Shape | undefined {
  const [links, closed] = [all.flatMap(halved), Number(isClosedChain(all))];
  const corners = [...links.map(({ from }) => from), ...(closed ? [] : [links.at(-1)!.to])];
  const inner = all.flatMap(({ arc }) => (arc ? evenly(arc.domain, 3).map((t) => curvePoint(arc, t)) : []));
  const { normal, height } = planeOf([...corners, ...inner]);
  const origin = pointGroups(10, [0, 0, 0]);
  if (height > 1e-9 * totalLength(links) + 1e-14 * norm(corners[0])) {
    const vertices = corners.map((point): Group[] => [
      [100, 'AcDbVertex'],
      [100, 'AcDb3dPolylineVertex'],
      ...pointGroups(10, point),
      [70, 32],
    ]);
    return inner.length
      ? undefined
      : { type: 'POLYLINE', groups: [[100, 'AcDb3dPolyline'], [66, 1], ...origin, [70, 8 + closed]], vertices };
  }
  const frame = ocsOf(normal);
  const [, , elevation] = inFrame(frame, corners[0]);
  const vertices = corners.map((point, i): Group[] => {
    const [[x, y], arc] = [inFrame(frame, point), links[i]?.arc];
    const bulge: Group[] = arc ? [[42, senseIn(frame, arc) * Math.tan(sweepOf(arc) / 4)]] : [];
    return [...pointGroups(10, isOld ? [x, y, elevation] : [x, y]), ...bulge];
  });
  if (!isOld) {
    const head: Group[] = [[100, 'AcDbPolyline'], [90, vertices.length], [70, closed], ...(elevation ? [[38, elevation] as const] : [])];
    return { type: 'LWPOLYLINE', groups: [...head, ...vertices.flat(), ...normalGroups(normal)] };
  }
  return {
    type: 'POLYLINE',
    groups: [[100, 'AcDb2dPolyline'], [66, 1], ...pointGroups(10, [0, 0, elevation]), [70, closed], ...normalGroups(normal)],
    vertices: vertices.map((groups) => [[100, 'AcDbVertex'], [100, 'AcDb2dVertex'], ...groups]),
  };
}

const plainSpline = (curve: Curve): NurbsCurve => plainCurve(rationalisedCurve(curve).curve);

/** Clamped, and with no fit points, from which a CAD system might build another curve. */
export function splineShape(curve: Curve): Shape {
  const spline = plainSpline(curve);
  const [{ degree, knots, weights }, points] = [spline, controlPoints(spline)];
  if (knots.length > MOST_KNOTS) throw new InputError(`it has ${knots.length} knots, and a DXF spline holds at most ${MOST_KNOTS}`);
  const { normal, isExact } = planeOf(points);
  // It is not flagged as closed, since some readers then wrap its points around.
  const counts = [(weights ? 4 : 0) + (isExact ? 8 : 0), degree, knots.length, points.length, 0];
  const groups: Group[] = [
    [100, 'AcDbSpline'],
    ...(isExact ? pointGroups(210, normal) : []),
    ...counts.map((value, i): Group => [70 + i, value]),
    ...Array.from(knots, (knot): Group => [40, knot]),
    ...points.flatMap((point, i): Group[] => [...pointGroups(10, point), ...(weights ? [[41, weights[i]] as const] : [])]),
  ];
  return { type: 'SPLINE', groups };
}

/** `isOld` is for a version that has no LWPOLYLINE. */
export function curveShape(curve: Curve, isOld: boolean): Shape {
  const links = linksOf(curve);
  if (!links || links.length > 1) return (links && polylineShape(links, isOld)) ?? splineShape(curve);
  const [{ from, to, arc }] = links;
  return arc ? arcShape(links[0]) : { type: 'LINE', groups: [[100, 'AcDbLine'], ...pointGroups(10, from), ...pointGroups(11, to)] };
}

/** One edge for each arc or line, or one for a spline. `hasFit` is for a version whose spline edges count fit points. */
export function edgeGroups(curve: Curve, frame: Transform, hasFit: boolean): Group[][] {
  const flat = (code: number, point: Point): Group[] => pointGroups(code, inFrame(frame, point).slice(0, 2));
  const edges = linksOf(curve)?.map(({ from, to, arc }): Group[] => {
    if (!arc) return [[72, 1], ...flat(10, from), ...flat(11, to)];
    const { radius, angles } = arcFields(frame, arc, senseIn(frame, arc));
    return [[72, 2], ...flat(10, arc.centre), [40, radius], ...angles, [73, Number(senseIn(frame, arc) > 0)]];
  });
  if (edges) return edges;
  const spline = plainSpline(curve);
  const [{ degree, knots, weights }, points] = [spline, controlPoints(spline)];
  const values = [4, degree, Number(!!weights), 0, knots.length, points.length];
  const groups: Group[] = [
    ...[72, 94, 73, 74, 95, 96].map((code, i): Group => [code, values[i]]),
    ...Array.from(knots, (knot): Group => [40, knot]),
    ...points.flatMap((point, i): Group[] => [...flat(10, point), ...(weights ? [[42, weights[i]] as const] : [])]),
  ];
  return [hasFit ? [...groups, [97, 0]] : groups];
}
