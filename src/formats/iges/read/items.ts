/** Sorts a file's entities: which are objects, which are parts of others, and which are no geometry. Writers' own flags are only hints. */
import { groupBy } from '../../../groups.js';
import { plural } from '../../../model/wording.js';
import { orNothing } from '../../exchange/reading.js';
import type { Entity, IgesFile } from '../syntax/file.js';
import { linksOf, listedCurves } from './links.js';
import { isSpline } from './splines.js';

/** Values of the use flag. */
const [ANNOTATION, PARAMETRIC] = [1, 5];

/** Curves that lie on no surface. */
const LOOSE = [100, 102, 104, 106, 110, 112, 126];

/** Arrays and copies, other files and their entities, and what a writer has defined for itself. */
const isOtherShape = (type: number): boolean => [408, 412, 414, 416, 420, 430].includes(type) || type > 5000;

function isShape({ type, form }: Entity): boolean {
  if (type === 106) return form < 20 || form === 63;
  // Directions, matrices, flashes, connect points and the entities of finite elements.
  if ([123, 124, 125, 132, 134, 136, 138, 146, 148].includes(type)) return false;
  return (type >= 100 && type < 200) || type === 510 || type === 514 || isOtherShape(type);
}

const isAnnotation = (entity: Entity): boolean =>
  (entity.type >= 200 && entity.type < 300) || (entity.type === 106 && !isShape(entity)) || entity.status[2] === ANNOTATION;

export class Items {
  /** By the subfigure (308) that they are in, if any. */
  readonly roots: Map<Entity | undefined, Entity[]>;
  /** How many there are of each kind of thing that only IGES holds. */
  readonly counts: Record<'annotation' | 'view' | 'group' | 'finite element', number>;
  private readonly listed: Set<Entity>;
  /** How often each entity is an object, or a part of another. */
  private readonly uses = new Map<Entity, number>();
  /** For a flagged part, an entity of an unknown kind that has its number among its fields. */
  private readonly suspects = new Map<Entity, Entity>();

  constructor(private readonly file: IgesFile) {
    const { entities } = file;
    const ofType = (...types: number[]): Entity[] => entities.filter(({ type }) => types.includes(type));
    const links = entities.map((entity) => linksOf(entity)?.map((link) => link.entity));
    this.listed = new Set(ofType(504).flatMap(listedCurves));
    const used = [...links.flatMap((own) => own ?? []), ...this.listed];
    // A curve that is drawn on a surface, and bounds nothing, leaves the surface an object.
    const owned = new Set(used);
    const isDrawnOn = (entity: Entity, part: Entity): boolean =>
      entity.type === 142 && !owned.has(entity) && part === entity.optional(1) && !(part.status[1] % 2);
    const parts = new Set([...links.flatMap((own, i) => own?.filter((part) => !isDrawnOn(entities[i], part)) ?? []), ...this.listed]);
    const isUnknown = (entity: Entity, i: number): boolean => !links[i] && (isShape(entity) || isAnnotation(entity) || entity.type === 404);
    for (const entity of entities.filter(isUnknown)) {
      const fields = entity.type === 408 ? [] : (orNothing(() => entity.fields) ?? []);
      for (const other of fields.map((field) => (/^-?\d+$/.test(field) ? file.find(Math.abs(Number(field))) : undefined))) {
        if (other && other.status[1] % 2 && !parts.has(other)) this.suspects.set(other, entity);
      }
    }
    const members = groupBy(ofType(308), (subfigure) => subfigure.entities(2));
    const isRoot = (entity: Entity): boolean =>
      isShape(entity) &&
      !isAnnotation(entity) &&
      (members.has(entity) || !(parts.has(entity) || this.suspects.has(entity) || entity.status[2] === PARAMETRIC));
    this.roots = groupBy(entities.filter(isRoot), (entity): (Entity | undefined)[] => members.get(entity) ?? [undefined]);
    for (const entity of [...used, ...[...this.roots.values()].flat()]) this.uses.set(entity, (this.uses.get(entity) ?? 0) + 1);
    this.counts = {
      annotation: entities.filter((entity) => isAnnotation(entity) && entity.type !== 124 && !(entity.status[1] % 2)).length,
      view: ofType(404, 410).length,
      group: ofType(402).length,
      'finite element': ofType(136).length,
    };
  }

  /** Whether it is a curve that shares nothing, so that one with other parameters may take its place. */
  isLoose(entity: Entity): boolean {
    const isAlone = LOOSE.includes(entity.type) && this.uses.get(entity) === 1 && !this.suspects.has(entity);
    return isAlone && linksOf(entity)!.every((link) => this.isLoose(link.entity));
  }

  /** The splines that no object has reached, but for those of annotations, which a note counts. */
  strays(isMet: (spline: Entity) => boolean, notes: string[]): Entity[] {
    const all = this.file.entities.filter((entity) => isSpline(entity) && !isMet(entity));
    const strays = all.filter((spline) => !isAnnotation(spline) && !isAnnotation(this.suspects.get(spline) ?? spline));
    if (all.length > strays.length) notes.push(`Left as they are: ${plural(all.length - strays.length, 'spline')} of annotations.`);
    return strays;
  }

  /** Why a stray must stay as it is. An edge that no loop uses need not. */
  whyFixed(stray: Entity): string | undefined {
    if (this.listed.has(stray)) return undefined;
    const { label, type } = this.suspects.get(stray) ?? {};
    return label ? `${label} (type ${type}) may be built on it, and is not read` : 'it is not known what it is a part of';
  }
}
