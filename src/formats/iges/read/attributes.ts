/** Names, colours and levels. They shape nothing, so one that cannot be read is passed over. */
import { clamp } from '../../../geometry/range.js';
import type { Color } from '../../../geometry/types.js';
import type { ModelObject } from '../../../model/model.js';
import { orNothing } from '../../exchange/reading.js';
import { decodeBytes } from '../../exchange/text.js';
import { textIn } from '../syntax/fields.js';
import type { Entity, IgesFile } from '../syntax/file.js';

/** The standard's colours 1 to 8, as bits for red, green and blue. */
const NUMBERED = [0b000, 0b100, 0b010, 0b001, 0b110, 0b101, 0b011, 0b111];

/** Forms of a property (406). */
export const PROPERTY = { levels: 1, levelName: 3, name: 15 } as const;

const MOST_PROPERTIES = 100;

export function colorOf(entity: Entity): Color | undefined {
  return orNothing(() => {
    const number = entity.entry('color');
    if (number < 0) {
      return entity
        .follow(-number, 314)
        .point(0)
        .map((percent) => Math.round(2.55 * clamp(percent, [0, 100]))) as Color;
    }
    const bits = NUMBERED[number - 1] as number | undefined;
    return bits === undefined ? undefined : ([4, 2, 1].map((bit) => (bits & bit ? 255 : 0)) as Color);
  });
}

/** They are the last fields, after their count. That spares knowing where each type's own fields end. */
function propertiesOf({ file }: Entity, fields: readonly string[]): Entity[] {
  const found: Entity[] = [];
  for (const field of fields.slice(-MOST_PROPERTIES).reverse()) {
    if (!/^\d+$/.test(field)) break;
    if (found.length && Number(field) === found.length) return found;
    const property = file.find(Number(field));
    if (!property || ![212, 312, 406, 422].includes(property.type)) break;
    found.push(property);
  }
  return [];
}

export class Attributes {
  /** By their numbers. */
  readonly levelNames = new Map<number, string>();
  /** The group (402) that lists an entity. */
  private readonly groups = new Map<Entity, Entity>();

  constructor(file: IgesFile) {
    for (const entity of file.entities) {
      orNothing(() => {
        const name = entity.type === 406 && entity.form === PROPERTY.levelName && textIn(entity.fields[2]);
        if (name) this.levelNames.set(entity.number(1), name);
        if (entity.type !== 402 || ![1, 7, 14, 15].includes(entity.form)) return;
        for (const member of entity.entities(0)) this.groups.set(member, entity);
      });
    }
  }

  /** `fields` are its last ones. A name and a colour may be its group's. */
  of(entity: Entity, fields = entity.fields): Pick<ModelObject, 'name' | 'color' | 'layer' | 'hidden'> {
    const group = this.groups.get(entity);
    const name =
      orNothing(() => nameOf(entity, fields) ?? (group && nameOf(group, group.fields))) ?? decodeBytes(entity.entryText('label')).trim();
    const color = colorOf(entity) ?? (group && colorOf(group));
    const layer = orNothing(() => this.layerOf(entity));
    return { ...(name && { name }), ...(color && { color }), ...(layer && { layer }), ...(entity.status[0] === 1 && { hidden: true }) };
  }

  /** Of one that is on several levels, the first. */
  private layerOf(entity: Entity): string | undefined {
    const stated = entity.entry('level');
    const level = stated < 0 ? entity.follow(-stated, 406).number(1) : stated;
    return this.levelNames.get(level) ?? (level ? `Level ${level}` : undefined);
  }
}

function nameOf(entity: Entity, fields: readonly string[]): string | undefined {
  const property = propertiesOf(entity, fields).find(({ type, form }) => type === 406 && form === PROPERTY.name);
  return property && textIn(property.fields[1]);
}
