import { within } from '../../errors.js';
import { isSurface } from '../../geometry/domain.js';
import type { Brep, Mesh, Surface, Triangle } from '../../geometry/types.js';
import { defaultChordTolerance, describeFailures, tessellate } from '../../mesh/index.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { placementStretch } from '../../model/placement.js';
import { RENDER_MESH_LAYER, withLoneMeshes } from '../../model/render-mesh.js';
import { plural } from '../../model/wording.js';

/**
 * Gives a Brep's faces render meshes, if any of them lacks one. Such a Brep is meshed whole, since new meshes would not meet
 * old ones along the edges. A lone surface gets a mesh object beside it.
 * @param chordTolerance In the model's units, as placed. By default, a two-thousandth of each object's size.
 */
export function addRenderMeshes(model: Model, chordTolerance?: number): { model: Model; notes: string[] } {
  const notes: string[] = [],
    lone = new Map<ModelObject, Mesh>();
  const stretchOf = placementStretch(model);
  const meshesOf = (object: ModelObject, shape: Brep | Surface | Triangle): Map<number, Mesh> =>
    within(describeObject(object), () => {
      const own = chordTolerance === undefined ? defaultChordTolerance(shape) : chordTolerance / stretchOf(object);
      const { meshes, failures } = tessellate(shape, { chordTolerance: own });
      if (failures.length) notes.push(`In ${describeObject(object)}, ${describeFailures(failures)}.`);
      return new Map(meshes.map(({ face, points, triangles, normals }) => [face, { type: 'mesh', points, triangles, normals }]));
    });
  const objects = model.objects.map((object): ModelObject => {
    const { geometry } = object;
    if (isSurface(geometry) || geometry.type === 'triangle') for (const mesh of meshesOf(object, geometry).values()) lone.set(object, mesh);
    if (geometry.type !== 'brep' || geometry.faces.every(({ mesh }) => mesh)) return object;
    const made = meshesOf(object, geometry);
    const faces = geometry.faces.map((face, index) => (made.has(index) ? { ...face, mesh: made.get(index) } : face));
    return { ...object, geometry: { ...geometry, faces } };
  });
  if (lone.size) {
    notes.push(
      `Only a Brep's faces can hold render meshes, so mesh objects on the layer ${RENDER_MESH_LAYER} ` +
        `stand for ${plural(lone.size, 'lone surface')}.`,
    );
  }
  return { model: withLoneMeshes({ ...model, objects }, lone), notes };
}
