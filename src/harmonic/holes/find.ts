/** Which loops of naked edges are holes, and which is the outer border of a sheet. */
import { boxCentre, boxDiagonal, boxOfPoints, type Box } from '../../geometry/box.js';
import type { Brep, Point } from '../../geometry/types.js';
import { AXES, cross, distance, dot, norm, normalize, subtract } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { tessellate } from '../../mesh/index.js';
import { rimOf, type Rim, type Tangency } from '../rim/rim.js';
import { around, facing, heightsOf, perimeterOf, piecesOf, stationsOf, type Piece, type Station } from '../rim/stations.js';
import { borderOn } from '../tangency/borders.js';
import { insideAt } from '../trimmed/region.js';
import { nakedLoops, type NakedEdge } from './naked.js';
import { trianglesOf } from './triangles.js';

export interface Opening {
  /** The outer one, and then those round any islands in it. */
  loops: NakedEdge[][];
  /** Whether it is the outer border of a sheet, and no hole. */
  border: boolean;
  length: number;
  /** Of its box. */
  centre: Point;
}

interface Outline {
  edges: NakedEdge[];
  pieces: Piece[];
  stations: Station[];
  box: Box;
}

/** A patch that doubles back by more than this, as the mean cosine round its loop, would lie on the sheet itself. */
const DOUBLED = -0.55;
/** A loop that is not flat, and spans this share of its faces' area, is their border. */
const SPANNED = 0.6;

const piecesAlong = ({ edges }: Brep, loop: readonly NakedEdge[]): Piece[] =>
  loop.flatMap(({ edge, backwards }) => piecesOf(edge, edges[edge].curve, backwards));

export function rimOfHole(brep: Brep, loops: readonly NakedEdge[][], tolerance: number, tangency: Tangency): Rim {
  const bordered = (naked: NakedEdge): Piece[] => {
    const border = borderOn(String(naked.face), brep.faces[naked.face].surface, naked.trim.curve, Infinity);
    return piecesAlong(brep, [naked]).map((piece) => ({ ...piece, footAt: ({ point }) => border.find(point), slack: 0 }));
  };
  return rimOf(
    loops.map((loop) => loop.flatMap(bordered)),
    tolerance,
    tangency,
  );
}

function areaOf(brep: Brep, faces: readonly number[], chordTolerance: number): number {
  const triangles = tessellate(brep, { faces, chordTolerance }).meshes.flatMap(trianglesOf);
  return triangles.reduce((area, [a, b, c]) => area + norm(cross(subtract(b, a), subtract(c, a))) / 2, 0);
}

/** Of the widest loop of these faces, which hang together. */
function isBorder(brep: Brep, { edges, box }: Outline, faces: readonly number[], tolerance: number): boolean {
  const outer = brep.faces[faces[0]].loops.find(({ kind }) => kind === 'outer')?.trims;
  // Loose faces come by the thousand. Only one with a round border may be half of a solid.
  if (faces.length === 1 && edges.length > 2 && outer?.every(({ edge }) => edges.some((naked) => naked.edge === edge))) return true;
  const corners = faces.flatMap((face) =>
    brep.faces[face].loops.flatMap(({ trims }) => trims.flatMap(({ vertices }) => brep.vertices[vertices[0]].point)),
  );
  if (boxDiagonal(box) < boxDiagonal(boxOfPoints(corners)) / 3) return false;
  const { loops, span } = rimOfHole(brep, [edges], tolerance, 'none');
  const [{ stations, pieces }] = loops;
  if (!span.inward.length) return false;
  const onward = stations.reduce(
    (sum, { normal, tangent, point }, i) =>
      sum + (normal ? dot(cross(normal, tangent), span.inward[i]) * distance(point, around(stations, i).point) : 0),
    0,
  );
  if (onward < DOUBLED * perimeterOf(pieces)) return true;
  const [low, high] = heightsOf(stations, facing(stations));
  return high - low > 2 * tolerance && span.area > SPANNED * areaOf(brep, faces, boxDiagonal(box) / 40);
}

/** An island runs the other way round inside a hole, at about its level: a bore through the face that is missing. */
function isIsland(inner: Outline, outer: Outline, tolerance: number): boolean {
  const size = boxDiagonal(outer.box);
  if (boxDiagonal(inner.box) >= size || distance(boxCentre(inner.box), boxCentre(outer.box)) > size) return false;
  const up = facing(outer.stations);
  if (dot(facing(inner.stations), up) > -0.5) return false;
  const x = normalize(
    cross(
      up,
      AXES.find((axis) => Math.abs(dot(axis, up)) < 0.6)!,
    ),
  );
  const seen = ({ point }: Station): Point =>
    [x, cross(up, x), up].map((axis) => dot(axis, subtract(point, outer.stations[0].point))) as Point;
  const [polygon, [low, high]] = [outer.stations.map(seen), heightsOf(outer.stations, up)];
  const room = high - low + 2 * tolerance;
  return inner.stations
    .map(seen)
    .every(
      ([u, v, height]) => height > low - room && height < high + room && insideAt([polygon], 0, u).some(([from, to]) => from < v && v < to),
    );
}

/** `loose` counts the naked edges that are in no closed loop. */
export function findOpenings(brep: Brep, tolerance: number): { openings: Opening[]; loose: number } {
  const { loops, loose, shells } = nakedLoops(brep);
  const outlines = loops.map((edges): Outline => {
    const pieces = piecesAlong(brep, edges);
    const stations = stationsOf(pieces);
    return { edges, pieces, stations, box: boxOfPoints(stations.flatMap(({ point }) => point)) };
  });
  const widestFirst = outlines.toSorted((a, b) => boxDiagonal(b.box) - boxDiagonal(a.box));
  const facesOf = groupBy(shells.keys(), (face) => [shells[face]]);
  const borders = new Set(
    [...groupBy(widestFirst, ({ edges }) => [shells[edges[0].face]])].flatMap(([shell, [widest]]) =>
      isBorder(brep, widest, facesOf.get(shell)!, tolerance) ? widest : [],
    ),
  );
  const groups = new Map<Outline, Outline[]>();
  for (const outline of widestFirst) {
    const host = borders.has(outline)
      ? undefined
      : [...groups.keys()].findLast((other) => !borders.has(other) && isIsland(outline, other, tolerance));
    if (host) groups.get(host)!.push(outline);
    else groups.set(outline, [outline]);
  }
  const openings = outlines.flatMap((outline) => {
    const group = groups.get(outline);
    if (!group) return [];
    const length = perimeterOf(group.flatMap(({ pieces }) => pieces));
    return { loops: group.map(({ edges }) => edges), border: borders.has(outline), length, centre: boxCentre(outline.box) };
  });
  return { openings, loose };
}
