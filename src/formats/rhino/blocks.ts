/** The table of block definitions. A definition lists the ids of its objects, which stand in the object table with all others. */
import { TABLE, recordOf, recordsOf, type Archive } from './archive.js';
import { ChunkReader } from './chunk-reader.js';
import { NIL_ID, NO_BOX, type ChunkWriter } from './chunk-writer.js';
import { idRecord, modelId, storedId } from './ids.js';
import { parseStored, readUserText, replaceUserText, writeStored, type Dialect, type UserData } from './stored-object.js';

const RECORD = 0x20008076;
const COMPONENT = 0x40008002;
const LINKED = 3;

interface Definition {
  /** The model's. */
  readonly id: string;
  readonly name: string;
  /** Stored ids. */
  readonly members: readonly string[];
  /** Its description, URL and the URL's label. */
  readonly texts?: readonly string[];
  readonly box?: ArrayLike<number>;
  readonly userData?: readonly UserData[];
}

interface StoredDefinition extends Definition {
  readonly whole: Uint8Array;
  /** Whether it names another file as its source, and whether its objects are only there. */
  readonly hasSource: boolean;
  readonly linked: boolean;
}

type Fields = Omit<StoredDefinition, 'whole' | 'userData'>;

const readIds = (reader: ChunkReader): string[] => reader.list(16, () => reader.uuid());
const readTexts = (reader: ChunkReader): string[] => [reader.text(), reader.text(), reader.text()];

function readOldDefinition(reader: ChunkReader): Fields {
  reader.version(1);
  const fields = { id: reader.uuid(), members: readIds(reader), name: reader.text(), texts: readTexts(reader), box: reader.doubles(6) };
  const [type, source] = [reader.int(), reader.text()];
  return { ...fields, hasSource: !!source, linked: !!source && type === LINKED };
}

function readDefinition(reader: ChunkReader): Fields {
  return reader.versioned((body) => {
    // Each of a component's attributes follows a byte that is 1 if it is there.
    const identity = body.chunk(COMPONENT, (component) => {
      component.skip(8);
      if (component.byte() === 1) component.skip(12);
      const id = component.byte() === 1 ? component.uuid() : NIL_ID;
      for (let i = 0; i < 2; i++) if (component.byte() === 1) component.skip(4);
      return { id, name: component.byte() === 1 ? component.text() : '' };
    });
    const linked = body.int() === LINKED;
    body.next();
    const [texts, box] = [readTexts(body), body.doubles(6)];
    return { ...identity, linked, texts, box, members: body.byte() ? readIds(body) : [], hasSource: body.byte() !== 0 };
  });
}

export function readDefinitions(archive: Archive): StoredDefinition[] {
  return recordsOf(archive, TABLE.blocks, RECORD).map(({ whole, body }) => {
    const { data, userData } = parseStored(body);
    const fields = ChunkReader.open(data, data.body[0] ? readOldDefinition : readDefinition);
    return { ...fields, id: modelId(fields.id, 'block', readUserText(userData)), whole, userData };
  });
}

export function definitionRecord(
  { id, name, members, texts = ['', '', ''], box = NO_BOX, userData = [] }: Definition,
  index: number,
  dialect: Dialect,
): Uint8Array {
  const uuid = storedId(id, 'block');
  const ids = (writer: ChunkWriter): ChunkWriter => writer.list(members, (member) => writer.uuid(member));
  const described = (writer: ChunkWriter): ChunkWriter => texts.reduce((_, text) => writer.text(text), writer).doubles(box);
  return recordOf(
    RECORD,
    writeStored(
      'InstanceDefinition',
      (writer) => {
        if (dialect.archive3dm < 60) {
          described(ids(writer.byte(0x10).uuid(uuid)).text(name))
            .int(0)
            .text('');
        } else {
          writer.versioned(() => {
            writer.chunk(COMPONENT, () => writer.int(1, 0).byte(0, 1).uuid(uuid).byte(0, 1).int(index).byte(1).text(name));
            writer.int(1).versioned(() => writer.int(0).doubles([1]).text(''));
            ids(described(writer).byte(1)).byte(0);
          });
        }
      },
      replaceUserText(userData, { ...readUserText(userData), ...idRecord(id, 'block') }, dialect),
    ),
  );
}
