/** A trimmed Brep from a body that has no trims. */
import { trimFaces, type Trimmed } from '../trimming/solid.js';
import { healed } from './heal.js';
import type { Body } from './types.js';

export type { FaceFault } from '../trimming/solid.js';

export function trimBody(body: Body): Trimmed {
  const { solid, vanished } = healed(body);
  const kept = [...solid.faces.keys()].filter((face) => !vanished.has(face));
  const { brep, faults, sources } = trimFaces({ ...solid, faces: kept.map((face) => solid.faces[face]) }, { fit: 1e-6, maySplit: true });
  const all = [
    ...faults.map((fault) => ({ ...fault, face: kept[fault.face] })),
    ...[...vanished].map((face) => ({ face, reason: 'its edges have no length', isKept: false })),
  ];
  return { brep, faults: all.sort((a, b) => a.face - b.face), sources: sources.map((face) => kept[face]) };
}
