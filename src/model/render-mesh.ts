/** Only a Brep's faces can hold render meshes, so a lone surface gets its mesh as a drawing beside it. */
import type { Mesh } from '../geometry/types.js';
import { OWNER_KEY } from './bands.js';
import { drawingId, hiddenIn } from './drawings.js';
import type { Model, ModelObject } from './model.js';
import { DRAWING_KEY } from './records.js';

/** The value of `DRAWING_KEY` on such a mesh. */
export const RENDER_MESH_DRAWING = 'render-mesh';
export const RENDER_MESH_LAYER = 'tolband::meshes';

/** With these in place of any earlier ones. Each looks like its surface. */
export function withLoneMeshes(model: Model, meshes: ReadonlyMap<ModelObject, Mesh>): Model {
  const isHidden = hiddenIn(model),
    layerColors = new Map(model.layers?.map(({ path, color }) => [path, color]));
  const added = [...meshes].map(([owner, geometry]): ModelObject => ({
    id: drawingId(RENDER_MESH_DRAWING, owner.id),
    geometry,
    layer: RENDER_MESH_LAYER,
    name: owner.name,
    color: owner.color ?? layerColors.get(owner.layer ?? ''),
    opacity: owner.opacity,
    block: owner.block,
    ...(isHidden(owner) && { hidden: true }),
    userText: { [DRAWING_KEY]: RENDER_MESH_DRAWING, [OWNER_KEY]: owner.id },
  }));
  return { ...model, objects: [...model.objects.filter(({ userText }) => userText?.[DRAWING_KEY] !== RENDER_MESH_DRAWING), ...added] };
}
