/** A curve in space as elements, with its side and the share of its length at each point. */
import { gaussLegendre } from '../../geometry/quadrature.js';
import type { Curve, Point, Transform } from '../../geometry/types.js';
import { add as sum, addScaled, cross, dot, norm, normalize } from '../../geometry/vector.js';
import { curvePlane, placedNormal } from '../side.js';
import { curveBeziers } from './cells.js';
import { JET } from './jets.js';
import type { Element, Search } from './search.js';
import { addSegments, type Path, type CurveSegment } from './curve-segment.js';

function lengthUpTo(segment: CurveSegment, t: number): number {
  const { nodes, weights } = gaussLegendre(8);
  let length = 0;
  for (let i = 0; i < nodes.length; i++) {
    segment.jet(segment.from + nodes[i] * (t - segment.from));
    length += weights[i] * Math.sqrt(JET[3] * JET[3] + JET[4] * JET[4] + JET[5] * JET[5]);
  }
  return length * (t - segment.from);
}

/** With `inPlane`, the distance to a planar curve is taken as seen along its plane's normal. */
export function addCurve(curve: Curve, transform: Transform, part: number, add: (element: Element) => void, inPlane = false): void {
  const plane = curvePlane(curve);
  const normal = plane && placedNormal(plane, transform);
  const segments: CurveSegment[] = [];
  const lengths = [0];
  const tangent = (segment: CurveSegment, t: number): Point => normalize(segment.heading(t, 1e-5));
  const path: Path = {
    segments,
    part,
    normalAt: (segment, t) => normal && normalize(cross(tangent(segment, t), normal)),
    settle(search: Search, segment: CurveSegment): void {
      if (inPlane && normal) [search.awayX, search.awayY, search.awayZ] = addScaled(search.away, normal, -dot(normal, search.away));
      const way = search.t === segment.from ? -1 : search.t === segment.to ? 1 : 0;
      const neighbour = way ? (segments[segment.index + way] ?? (closed ? segments.at(way > 0 ? 0 : -1) : undefined)) : undefined;
      // At a corner both tangents count, so that the side is right all round it.
      const along = sum(tangent(segment, search.t), neighbour ? tangent(neighbour, way > 0 ? neighbour.from : neighbour.to) : [0, 0, 0]);
      if (normal) search.sideFrom(cross(along, normal));
      else search.side = 1;
      search.part = part;
      search.beyond = way !== 0 && !neighbour && Math.abs(dot(along, search.away)) > 0.14 * norm(search.away) + search.tie;
      search.share = (lengths[segment.index] + lengthUpTo(segment, search.t)) / (lengths.at(-1) || 1);
    },
  };
  addSegments(path, curveBeziers(curve, transform), add);
  for (const segment of segments) lengths.push(lengths.at(-1)! + lengthUpTo(segment, segment.to));
  const closed = plane?.closed ?? segments[0].gapTo(...segments.at(-1)!.own(1)) <= 1e-9 * lengths.at(-1)!;
}
