/** The rim of a loop of loose curves, whose neighbours have to be searched for. */
import type { Curve } from '../../geometry/types.js';
import { distance } from '../../geometry/vector.js';
import type { Link } from '../boundary/loop.js';
import { partOf } from '../boundary/sides.js';
import { bordersOf, footOf, type Neighbour } from '../tangency/borders.js';
import { rimOf, type Rim, type Tangency } from './rim.js';
import { facing, piecesOf, stationsOf, type Piece } from './stations.js';

export interface CurveRim extends Rim {
  /** For each piece, which of the curves it is a part of. */
  owners: number[];
}

/** Each piece is a curve of its own that runs forwards, and the loop is anticlockwise from above. */
function piecesRound(curves: readonly Curve[], links: readonly Link[]): { pieces: Piece[]; owners: number[] } {
  const drawn = links.flatMap(({ index, backwards }) => piecesOf(index, curves[index], backwards));
  const isUpward = (facing(stationsOf(drawn)).findLast((part) => Math.abs(part) > 1e-6) ?? 1) > 0;
  const turned = isUpward ? drawn : links.toReversed().flatMap(({ index, backwards }) => piecesOf(index, curves[index], !backwards));
  const pieces = turned.map(({ curve, range, length }, source): Piece => {
    const [from, to] = range;
    if (from < to) return { source, curve: partOf(curve, range), range, length };
    return {
      source,
      curve: { type: 'polycurve', segments: [{ curve, range }], breaks: Float64Array.of(-from, -to) },
      range: [-from, -to],
      length,
    };
  });
  return { pieces, owners: turned.map(({ source }) => source) };
}

export function rimOfCurves(
  curves: readonly Curve[],
  links: readonly Link[],
  neighbours: readonly Neighbour[],
  tolerance: number,
  tangency: Tangency,
): CurveRim {
  const { pieces, owners } = piecesRound(curves, links);
  const bare = rimOf([pieces], tolerance, 'none');
  if (!neighbours.length || !bare.span.inward.length) return { ...bare, owners };
  const bordered = pieces.map((piece): Piece => {
    const own = bare.loops[0].stations.flatMap(({ piece: { source }, point }, i) =>
      source === piece.source ? { point, inward: bare.span.inward[i] } : [],
    );
    const points = own.map(({ point }) => point);
    const borders = neighbours.flatMap((neighbour) => bordersOf(neighbour, points, 2 * tolerance));
    const footAt: Piece['footAt'] = ({ point, tangent }) => {
      const gaps = points.map((other) => distance(other, point));
      return footOf({ point, along: tangent, inward: own[gaps.indexOf(Math.min(...gaps))].inward }, borders);
    };
    return { ...piece, footAt, slack: 0 };
  });
  return { ...rimOf([bordered], tolerance, tangency), owners };
}
