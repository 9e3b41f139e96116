/** STL, OBJ and PLY files as models. They state no units. */
import type { Geometry, Model } from '../../model/model.js';
import { readObj } from './obj.js';
import { readPly } from './ply.js';
import { readStl } from './stl.js';

export function readMeshModel(bytes: Uint8Array, extension: string): Model {
  if (extension === 'obj') return readObj(bytes);
  const { points, triangles } = extension === 'stl' ? readStl(bytes) : readPly(bytes);
  const geometry: Geometry = triangles?.length ? { type: 'mesh', points, triangles } : { type: 'points', points };
  return { units: 'none', objects: [{ id: geometry.type, geometry }] };
}
