/** The borders of a hatch that are made of edges. Those that are polylines have no splines, and stay part of the hatch. */
import { curveDomain } from '../../../geometry/domain.js';
import { radiusAbout } from '../../../geometry/rounding.js';
import { columnOf, compose, transformPoint, transformVector, translation } from '../../../geometry/transform.js';
import { TURN } from '../../../geometry/trimming/charts/chart.js';
import type { Curve, Point, Range, Transform } from '../../../geometry/types.js';
import { scale } from '../../../geometry/vector.js';
import { constructionError } from '../../../proof/converted.js';
import { Unsupported } from '../../exchange/reading.js';
import { readOcs } from '../ocs.js';
import type { Fields } from '../syntax/entity.js';
import { arcIn, ellipseOf, polygonOf, splineOf, turnBetween, type ReadCurve } from './curves.js';

export interface Border {
  /** From the hatch's plane to the world. */
  frame: Transform;
  /** The group 93, which counts the edges. They follow it. */
  count: number;
  edges: Fields[];
}

export function bordersOf(hatch: Fields): Border[] {
  const first = hatch.find(91) ?? Infinity;
  const last = hatch.where((_, index) => index > first).find(75) ?? Infinity;
  const frame = compose(readOcs(hatch), translation([0, 0, hatch.number(30)]));
  return hatch
    .where((_, index) => index > first && index < last)
    .split(92)
    .flatMap((path) => {
      const count = path.find(93);
      if (path.number(92) & 2 || count === undefined) return [];
      // A 97 counts a spline's fit points, and at the end the entities that the border follows.
      const sources = path.indices.findLast((index) => path.file.code(index) !== 330)!;
      const edges = path.where((_, index) => index < sources || (index === sources && path.file.code(index) !== 97)).split(72);
      return edges.length ? { frame, count, edges } : [];
    });
}

/** An ellipse's edge gives polar angles, and not its parameters. */
function parametersOf(angles: Range | undefined, ratio: number): Range | undefined {
  if (!angles || angles[1] - angles[0] === TURN) return angles;
  return angles.map((angle) => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return angle + Math.atan2((1 - ratio) * sin * cos, ratio * cos * cos + sin * sin);
  }) as Range;
}

/** A clockwise edge measures its angles clockwise too. */
function readEdge(edge: Fields, frame: Transform): ReadCurve | undefined {
  const at = (fields: Fields, code = 10): Point => transformPoint(frame, fields.point(code));
  const [type, sense] = [edge.number(72), edge.number(73, 1) ? 1 : -1];
  const angles = turnBetween(edge.number(50), edge.number(51), 360);
  if (type === 1) return polygonOf([at(edge), at(edge, 11)]);
  if (type === 2) return arcIn(frame, edge.point(10), edge.number(40), angles, sense);
  if (type === 3) {
    const [major, ratio] = [transformVector(frame, edge.point(11)), Math.abs(edge.number(40))];
    const read = ellipseOf(at(edge), major, scale(columnOf(frame, 2), sense), ratio, parametersOf(angles, ratio));
    // The parameter changes up to 1 / ratio times as fast as the angle.
    return read && { ...read, rounding: read.rounding * Math.max(ratio, 1 / ratio) };
  }
  if (type !== 4) throw new Unsupported(`${edge.file.place(edge.indices[0])}: its edge type ${type} is not known`);
  const curve = splineOf(edge, edge.number(94), 42, (point) => at(point));
  return { curve, splines: [curve], rounding: constructionError(radiusAbout(curve.points)) };
}

/** One segment for each edge that has a length. `edges` has the groups of each. */
export function readBorder({ edges, frame }: Border): (ReadCurve & { edges: Map<Curve, Fields> }) | undefined {
  const parts = edges.flatMap((edge) => {
    const read = readEdge(edge, frame);
    return read ? { ...read, edge } : [];
  });
  if (!parts.length) return undefined;
  const segments = parts.map(({ curve }) => ({ curve, range: curveDomain(curve) }));
  return {
    curve: { type: 'polycurve', segments, breaks: Float64Array.from({ length: parts.length + 1 }, (_, i) => i) },
    splines: parts.flatMap(({ splines }) => splines),
    rounding: parts.reduce((most, { rounding }) => Math.max(most, rounding), 0),
    edges: new Map(parts.map(({ curve, edge }) => [curve, edge])),
  };
}
