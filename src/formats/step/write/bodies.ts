/** A Brep as solids and open shells. Faces are numbered in the Brep's order, and have no pcurves. */
import { loopsOn, reversedLoop, type Sides } from '../../../geometry/exchange/sides.js';
import { determinant, transformPoint } from '../../../geometry/transform.js';
import type { Brep, Point, Surface, Transform } from '../../../geometry/types.js';
import { memoized } from '../../../memoized.js';
import { list, logical, type Entities, type Ref } from './entities.js';
import { GeometryWriter } from './geometry.js';

export interface WrittenBody {
  solids: Ref[];
  sheets: Ref[];
  faces: Ref[];
}

export function writeBody(brep: Brep, { signs, shells }: Sides, name: string, entities: Entities, applied?: Transform): WrittenBody {
  const geometry = new GeometryWriter(entities, applied);
  const pointOf = (index: number): Point => (applied ? transformPoint(applied, brep.vertices[index].point) : brep.vertices[index].point);
  const vertex = memoized((index: number) => entities.add('VERTEX_POINT', "''", entities.point(pointOf(index))));
  const edge = memoized((index: number) => {
    const { curve, vertices } = brep.edges[index];
    return entities.add('EDGE_CURVE', "''", ...vertices.map(vertex), geometry.edgeCurve(curve, vertices.map(pointOf)), '.T.');
  });
  const surface = memoized((source: Surface) => geometry.surface(source));

  const mirror = applied && determinant(applied) < 0 ? -1 : 1;
  // A void is written as a solid of its own, which its oriented shell then turns inside out.
  const inVoids = new Set(shells.flatMap(({ kind, faces }) => (kind === 'void' ? faces : [])));
  const faces = brep.faces.map((face, i) => {
    const { ref, facing } = surface(face.surface);
    const sameSense = signs[i] * mirror * facing > 0 !== inVoids.has(i);
    const bounds = loopsOn(face, facing).map((loop, k) => {
      const uses = (sameSense ? loop : reversedLoop(loop)).map((use) =>
        entities.add('ORIENTED_EDGE', "''", '*', '*', edge(use.edge), logical(!use.reversed)),
      );
      return entities.add(k ? 'FACE_BOUND' : 'FACE_OUTER_BOUND', "''", entities.add('EDGE_LOOP', "''", list(uses)), '.T.');
    });
    return entities.add('ADVANCED_FACE', "''", list(bounds), ref, logical(sameSense));
  });

  const [open, solids]: [Ref[], Ref[][]] = [[], []];
  for (const { kind, faces: members } of shells) {
    const shell = entities.add(kind === 'open' ? 'OPEN_SHELL' : 'CLOSED_SHELL', "''", list(members.map((face) => faces[face])));
    if (kind === 'open') open.push(shell);
    else if (kind === 'outer') solids.push([shell]);
    else solids.at(-1)!.push(entities.add('ORIENTED_CLOSED_SHELL', "''", '*', shell, '.F.'));
  }
  return {
    solids: solids.map(([outer, ...voids]) =>
      voids.length ? entities.add('BREP_WITH_VOIDS', name, outer, list(voids)) : entities.add('MANIFOLD_SOLID_BREP', name, outer),
    ),
    sheets: open.length ? [entities.add('SHELL_BASED_SURFACE_MODEL', name, list(open))] : [],
    faces,
  };
}
