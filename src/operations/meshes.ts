import { located } from '../errors.js';
import { isSurface } from '../geometry/domain.js';
import type { Brep, Mesh } from '../geometry/types.js';
import { defaultChordTolerance, describeFailures, tessellateBrep } from '../mesh/index.js';
import { describeObject, type Model, type ModelObject } from '../model/model.js';
import { placementStretch } from '../model/placement.js';

/**
 * Gives each Brep's faces render meshes, if any of them lacks one. Such a Brep is meshed whole, since new meshes would
 * not meet old ones along the edges.
 * @param chordTolerance In the model's units, as placed. By default, a two-thousandth of each object's size.
 */
export function addRenderMeshes(model: Model, chordTolerance?: number): { model: Model; notes: string[] } {
  const notes: string[] = [];
  const stretchOf = placementStretch(model);
  const withMeshes = (object: ModelObject, brep: Brep): ModelObject => {
    const { meshes, failures } = tessellateBrep(brep, { chordTolerance: chordTolerance ? chordTolerance / stretchOf(object) : defaultChordTolerance(brep) });
    if (failures.length) notes.push(`${describeObject(object)}: ${describeFailures(failures)}.`);
    const made = new Map(meshes.map(({ face, points, triangles, normals }): [number, Mesh] => [face, { type: 'mesh', points, triangles, normals }]));
    return { ...object, geometry: { ...brep, faces: brep.faces.map((face, index) => (made.has(index) ? { ...face, mesh: made.get(index) } : face)) } };
  };
  const objects = model.objects.map((object) => {
    const { geometry } = object;
    try {
      return geometry.type === 'brep' && geometry.faces.some(({ mesh }) => !mesh) ? withMeshes(object, geometry) : object;
    } catch (error) {
      throw located(describeObject(object), error);
    }
  });
  const lone = objects.filter(({ geometry }) => isSurface(geometry)).length;
  if (lone) notes.push(`${lone} lone surfaces have no render mesh: only a Brep's faces can hold one.`);
  return { model: { ...model, objects }, notes };
}
