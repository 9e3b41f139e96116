/** A filled model as openNURBS sees it. rhino3dm gives no trims, so those are tolband's; points and normals are not. */
import rhino3dm from 'rhino3dm';
import { readModel, writeModel } from '../../src/formats/index.js';
import { curveDomain, isSurface } from '../../src/geometry/domain.js';
import { curvePoint } from '../../src/geometry/evaluate.js';
import { evenly } from '../../src/geometry/range.js';
import { surfaceAsBrep } from '../../src/geometry/surface-brep.js';
import { cross, distance, dot, norm, subtract } from '../../src/geometry/vector.js';
import { tessellate } from '../../src/mesh/index.js';

const rhino = await rhino3dm();

export const degreesApart = (a, b) => (Math.atan2(norm(cross(a, b)), Math.abs(dot(a, b))) * 180) / Math.PI;
export const largest = (values) => values.reduce((a, b) => Math.max(a, b));

function faceOf(surface, brep, index) {
  const at = ([u, v]) => ({ point: surface.pointAt(u, v), normal: surface.normalAt(u, v) });
  const along = (count) =>
    brep.faces[index].loops.flatMap(({ trims }) =>
      trims.flatMap(({ curve }) => evenly(curveDomain(curve), count).map((t) => at(curvePoint(curve, t)))),
    );
  const mesh = (chordTolerance) => {
    const [{ parameters, triangles }] = tessellate(brep, { faces: [index], chordTolerance }).meshes;
    const points = Array.from({ length: parameters.length / 2 }, (_, i) => at(parameters.subarray(2 * i)).point);
    let area = 0;
    for (let t = 0; t < triangles.length; t += 3) {
      const [a, b, c] = [0, 1, 2].map((k) => points[triangles[t + k]]);
      area += norm(cross(subtract(b, a), subtract(c, a))) / 2;
    }
    return { points, area };
  };
  return { along, mesh };
}

/** Through a .3dm. The last face of the last object is the `patch`, and `others` are all the other faces. */
export async function native(model) {
  const { bytes } = await writeModel(model, 'filled.3dm');
  const table = rhino.File3dm.fromByteArray(bytes).objects();
  const { objects } = await readModel(bytes, 'filled.3dm');
  const faces = objects.flatMap(({ geometry }, i) => {
    const stored = table.get(i).geometry();
    if (isSurface(geometry)) return faceOf(stored, surfaceAsBrep(geometry), 0);
    return geometry.faces?.map((_, k) => faceOf(stored.faces().get(k).underlyingSurface(), geometry, k)) ?? [];
  });
  const { isValid, isSolid } = table.get(objects.length - 1).geometry();
  return { isValid, isSolid, patch: faces.at(-1), others: faces.slice(0, -1) };
}

/** Along the patch's border: the angle to the nearest of many points on the borders of the other faces. */
export function anglesRound({ patch, others }, count = 23) {
  const borders = others.flatMap((face) => face.along(1500));
  return patch.along(count).map(({ point, normal }) => {
    const nearest = borders.reduce((best, other) => (distance(other.point, point) < distance(best.point, point) ? other : best));
    return { point, angle: degreesApart(normal, nearest.normal) };
  });
}
