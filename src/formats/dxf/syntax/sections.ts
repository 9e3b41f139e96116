/** The structure of a DXF file: its header, tables, blocks and entities. */
import { InputError } from '../../../errors.js';
import { Entity, type Fields } from './entity.js';
import type { DxfFile } from './file.js';

/** The entities of a block, or of the ENTITIES section. */
export interface Space {
  /** The BLOCK. */
  head?: Entity;
  entities: Entity[];
  /** The group before which new entities go. */
  end: number;
}

export interface Table {
  head: Entity;
  entries: Entity[];
  end: number;
}

export interface Sections {
  /** By the names of its variables. */
  header: Map<string, Fields>;
  tables: Map<string, Table>;
  spaces: Space[];
}

function readSection(file: DxfFile, head: Entity, entities: Iterable<Entity>, { header, tables, spaces }: Sections): void {
  const name = head.fields().text(2)?.toUpperCase();
  if (name === 'HEADER') for (const variable of head.fields().split(9)) header.set(file.word(variable.indices[0]), variable);
  let space: Space | undefined = name === 'ENTITIES' ? { entities: [], end: 0 } : undefined;
  let table: Table | undefined;
  for (const entity of entities) {
    const { type, start } = entity;
    const last = space?.entities.at(-1);
    if (type === 'SECTION' || type === 'EOF') throw file.fault(start, `the ${name} section at ${file.place(head.start)} has no ENDSEC`);
    if (space && ['ENDSEC', 'ENDBLK', 'BLOCK'].includes(type)) {
      if (type !== (space.head ? 'ENDBLK' : 'ENDSEC')) {
        throw file.fault(start, space.head ? 'the block before it has no ENDBLK' : `${type} is outside the BLOCKS section`);
      }
      spaces.push({ ...space, end: start });
      space = undefined;
    } else if (space) {
      const isOpen = last && /^(?:POLYLINE|INSERT)$/.test(last.type) && last.followers.at(-1)?.type !== 'SEQEND';
      (isOpen && /^(?:VERTEX|ATTRIB|SEQEND)$/.test(type) ? last.followers : space.entities).push(entity);
    } else if (name === 'BLOCKS' && type !== 'ENDSEC') {
      if (type !== 'BLOCK') throw file.fault(start, `${type} is outside any block`);
      space = { head: entity, entities: [], end: 0 };
    } else if (name === 'TABLES' && type === 'TABLE') table = { head: entity, entries: [], end: 0 };
    else if (table && type === 'ENDTAB') tables.set(table.head.fields().text(2)?.toUpperCase() ?? '', { ...table, end: start });
    else table?.entries.push(entity);
    if (type === 'ENDSEC') return;
  }
}

function* entitiesOf(file: DxfFile): Generator<Entity> {
  const { size } = file.scan;
  for (let start = 0, end = 1; start < size; start = end++) {
    while (end < size && file.code(end) !== 0) end++;
    if (file.code(start) === 0) yield new Entity(file, start, end);
  }
}

export function readSections(file: DxfFile): Sections {
  const sections: Sections = { header: new Map(), tables: new Map(), spaces: [] };
  const all = entitiesOf(file);
  // With no `return`, a loop that ends early leaves the generator running.
  const rest = { [Symbol.iterator]: () => ({ next: () => all.next() }) };
  for (const entity of rest) {
    if (entity.type === 'SECTION') readSection(file, entity, rest, sections);
    else if (!['EOF', 'ENDSEC'].includes(entity.type)) {
      throw file.fault(entity.start, `${JSON.stringify(entity.type.slice(0, 30))} is outside any section`);
    }
  }
  if (!sections.spaces.some(({ head }) => !head)) throw new InputError('it has no ENTITIES section');
  return sections;
}

/** Of a header variable that holds a number. */
export function headerNumber({ header }: Sections, name: string): number | undefined {
  const variable = header.get(name);
  return variable?.find(70) === undefined ? undefined : variable.number(70);
}

/** 1009 for R12, 1015 for R2000, 1032 for R2018. Undefined if the file does not say. */
export const versionOf = ({ header }: Sections): number | undefined =>
  Number(/^AC(\d{4})$/i.exec(header.get('$ACADVER')?.text(1) ?? '')?.[1]) || undefined;
