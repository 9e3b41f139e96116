/** The lists inside boundaries (141), loops (508), shells (514) and solids (186). */
import type { Entity, IgesFile } from '../syntax/file.js';

export interface BoundaryPart {
  curve: Entity;
  /** Whether the boundary runs against the curve. Its pcurves run the way of the boundary. */
  reversed: boolean;
  pcurves: Entity[];
}

export function boundaryOf(entity: Entity): BoundaryPart[] {
  let at = 4;
  return Array.from({ length: entity.count(3, 3) }, () => {
    const part = { curve: entity.entity(at), reversed: entity.number(at + 1) === 2, pcurves: entity.entities(at + 2) };
    at += 3 + part.pcurves.length;
    return part;
  });
}

/** An entry of a vertex list (502) or an edge list (504), by the first of its fields. */
export interface Entry {
  list: Entity;
  at: number;
}

function entryAt(entity: Entity, field: number, type: 502 | 504): Entry {
  const [list, index, width] = [entity.entity(field, type), entity.number(field + 1), type === 502 ? 3 : 5];
  if (!Number.isInteger(index) || index < 1 || index > list.count(0, width)) throw entity.fault(`${list.label} has no entry ${index}`);
  return { list, at: 1 + (index - 1) * width };
}

export const verticesOf = ({ list, at }: Entry): Entry[] => [1, 3].map((field) => entryAt(list, at + field, 502));

export interface LoopPart {
  /** Absent if the part is only a vertex. */
  edge?: Entry;
  reversed: boolean;
  pcurves: Entity[];
}

export function loopOf(entity: Entity): LoopPart[] {
  let at = 1;
  return Array.from({ length: entity.count(0, 5) }, () => {
    const pcurves = Array.from({ length: entity.count(at + 4, 2) }, (_, i) => entity.entity(at + 6 + 2 * i));
    const part = { edge: entity.number(at) ? undefined : entryAt(entity, at + 1, 504), reversed: !entity.number(at + 3), pcurves };
    at += 5 + 2 * pcurves.length;
    return part;
  });
}

/** A solid's shells, the outer one first, or a shell's faces. */
export function partsOf(entity: Entity): { part: Entity; reversed: boolean }[] {
  const pairs = (count: number): number[] => Array.from({ length: entity.count(count, 2) }, (_, i) => count + 1 + 2 * i);
  const [fields, type] = entity.type === 186 ? [[0, ...pairs(2)], 514] : [pairs(0), 510];
  return fields.map((field) => ({ part: entity.entity(field, type), reversed: !entity.number(field + 1) }));
}

/** Of a trimmed (144) or bounded (143) surface, or a face (510). `isOpen` if the surface's own border is the outer one. */
export function faceOf(entity: Entity): { surface: Entity; borders: Entity[]; isOpen: boolean } {
  if (entity.type === 143) return { surface: entity.entity(1), borders: entity.entities(2, 3, 141), isOpen: !entity.number(2) };
  if (entity.type === 510) return { surface: entity.entity(0), borders: entity.entities(1, 3, 508), isOpen: false };
  const outer = entity.optional(3, 142);
  return { surface: entity.entity(0), borders: [...(outer ? [outer] : []), ...entity.entities(2, 4, 142)], isOpen: !outer };
}

/** Of a border of any kind, in order. */
export function pcurvesOf(border: Entity): Entity[] {
  if (border.type === 142) return border.number(2) ? [border.entity(2)] : [];
  return (border.type === 141 ? boundaryOf(border) : loopOf(border)).flatMap(({ pcurves }) => pcurves);
}

const holes = new WeakMap<IgesFile, Map<Entity, Entity[]>>();

/** Of a bounded plane (108): the planes of form −1 that an association of form 9 gives it as children. */
export function holesOf(plane: Entity): Entity[] {
  const { file } = plane;
  if (!holes.has(file)) {
    const families = file.entities.filter(({ type, form }) => type === 402 && form === 9);
    const isHole = (child: Entity): boolean => child.type === 108 && child.form === -1 && child.number(4) !== 0;
    holes.set(file, new Map(families.map((family) => [family.entity(2), family.entities(1, 3).filter(isHole)])));
  }
  return holes.get(file)!.get(plane) ?? [];
}
