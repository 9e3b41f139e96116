/** A curve in space as pieces, with its side and the share of its length at each point. */
import { gaussLegendre } from '../../geometry/quadrature.js';
import { transformVector } from '../../geometry/transform.js';
import type { Curve, Point, Transform } from '../../geometry/types.js';
import { add as sum, cross, dot, norm, normalize } from '../../geometry/vector.js';
import { axesAround } from '../moments.js';
import { curvePlane } from '../side.js';
import { curveBeziers } from './cells.js';
import { JET } from './jets.js';
import type { Piece, Search } from './search.js';
import { layTracks, type Path, type Track } from './curve-segment.js';

function lengthUpTo(track: Track, t: number): number {
  const { nodes, weights } = gaussLegendre(8);
  let length = 0;
  for (let i = 0; i < nodes.length; i++) {
    track.jet(track.from + nodes[i] * (t - track.from));
    length += weights[i] * Math.sqrt(JET[3] * JET[3] + JET[4] * JET[4] + JET[5] * JET[5]);
  }
  return length * (t - track.from);
}

export function addCurve(curve: Curve, transform: Transform, part: number, add: (piece: Piece) => void): void {
  const plane = curvePlane(curve);
  const [first, second] = plane ? axesAround(plane.normal).map((axis) => transformVector(transform, axis)) : [];
  const normal = plane && cross(first, second);
  const tracks: Track[] = [];
  const lengths = [0];
  const tangent = (track: Track, t: number): Point => normalize(track.heading(t, 1e-5));
  const path: Path = {
    tracks,
    settle(search: Search, track: Track): void {
      const way = search.t === track.from ? -1 : search.t === track.to ? 1 : 0;
      const neighbour = way ? (tracks[track.index + way] ?? (closed ? tracks.at(way > 0 ? 0 : -1) : undefined)) : undefined;
      // At a corner both tangents count, so that the side is right all round it.
      const along = sum(tangent(track, search.t), neighbour ? tangent(neighbour, way > 0 ? neighbour.from : neighbour.to) : [0, 0, 0]);
      if (normal) search.sideFrom(cross(along, normal));
      else search.side = 1;
      search.part = part;
      search.beyond = way !== 0 && !neighbour && Math.abs(dot(along, search.away)) > 0.14 * norm(search.away) + search.tie;
      search.share = (lengths[track.index] + lengthUpTo(track, search.t)) / (lengths.at(-1) || 1);
    },
  };
  layTracks(path, curveBeziers(curve, transform), add);
  for (const track of tracks) lengths.push(lengths.at(-1)! + lengthUpTo(track, track.to));
  const closed = plane?.closed ?? tracks[0].gapTo(...tracks.at(-1)!.own(1)) <= 1e-9 * lengths.at(-1)!;
}
