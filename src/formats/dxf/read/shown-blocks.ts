/** Leaders and tables show blocks at scales that are not read. */
import type { DxfFile } from '../syntax/file.js';
import type { Space } from '../syntax/sections.js';

const SHOWS_BLOCKS = /^(?:MULTILEADER|MLEADER|ACAD_TABLE)$/;

/** The blocks that they point to, and the blocks inside those, each with the type of the entity that shows it. */
export function shownBlocks(file: DxfFile, spaces: readonly Space[]): Map<Space, string> {
  const headed = (code: number): Map<string | undefined, Space> =>
    new Map(spaces.flatMap((space) => (space.head ? [[space.head.fields().text(code)?.toUpperCase(), space] as const] : [])));
  const shown = new Map<Space, string>();
  const showing = spaces.flatMap(({ entities }) => entities.filter(({ type }) => SHOWS_BLOCKS.test(type)));
  if (!showing.length) return shown;
  const [byRecord, byName] = [headed(330), headed(2)];
  for (const entity of showing) {
    for (const index of entity.fields().where((code) => code >= 340 && code < 350).indices) {
      const space = byRecord.get(file.raw(index).trim().toUpperCase());
      if (space) shown.set(space, entity.type);
    }
  }
  // A map's iterator goes on to what is added.
  for (const [{ entities }, type] of shown) {
    for (const insert of entities.filter((entity) => entity.type === 'INSERT')) {
      const space = byName.get(insert.fields().text(2)?.toUpperCase());
      if (space && !shown.has(space)) shown.set(space, type);
    }
  }
  return shown;
}
