/** What belongs to the file as a whole: its units, its tolerance and its user text. */
import type { Model, UserText } from '../../model/model.js';
import { metresPer, type Units } from '../../model/units.js';
import { TABLE, chunkOf, recordOf, recordsOf, withRecords, type Archive, type Table } from './archive.js';
import { ChunkReader } from './chunk-reader.js';
import { ChunkWriter } from './chunk-writer.js';
import { CLASS_IDS, parseStored, readUserText, replaceUserText, writeStored } from './stored-object.js';

const UNITS_RECORD = 0x20008031;
const PLUG_IN_ID = 0x20008080;
const PLUG_IN_VERSIONS = 0x20008082;
const PLUG_IN_DATA = 0x20000081;

/** By openNURBS's ON::LengthUnitSystem. 11 is a unit of the user's own. */
const UNITS: Units[] = [
  'none',
  'um',
  'mm',
  'cm',
  'm',
  'km',
  'uin',
  'mil',
  'in',
  'ft',
  'mi',
  'none',
  'angstrom',
  'nm',
  'dm',
  'dam',
  'hm',
  'megametre',
  'gigametre',
  'yd',
  'pt',
  'pica',
  'nmi',
  'au',
  'ly',
  'pc',
];

type Measures = Pick<Model, 'units' | 'tolerance' | 'angleTolerance'>;

/** A file that says nothing has openNURBS's defaults. */
export function readMeasures(archive: Archive): Measures {
  const [record] = recordsOf(archive, TABLE.settings, UNITS_RECORD);
  if (!record) return { units: 'mm', tolerance: 0.001 };
  const reader = new ChunkReader(record.body);
  const [, units, tolerance, radians] = [reader.int(), reader.int(), reader.double(), reader.double()];
  // Rounded, so that 3° is not 3.0000000000000004°. Rhino's usual 1° is what a model with none is taken to have.
  const angleTolerance = Number(((radians * 180) / Math.PI).toPrecision(12));
  return {
    units: UNITS[units] ?? 'none',
    ...(tolerance > 0 && tolerance < 1e300 && { tolerance }),
    ...(angleTolerance > 0 && angleTolerance <= 180 && angleTolerance !== 1 && { angleTolerance }),
  };
}

export function withMeasures(archive: Archive, { units, tolerance, angleTolerance }: Measures): Archive {
  const old = readMeasures(archive);
  const sameAngle = angleTolerance === undefined || (old.angleTolerance ?? 1) === angleTolerance;
  if (old.units === units && (tolerance === undefined || old.tolerance === tolerance) && sameAngle) return archive;
  const records = recordsOf(archive, TABLE.settings);
  const at = records.findIndex(({ code }) => code === UNITS_RECORD);
  const record = ChunkWriter.write((writer) =>
    writer.chunk(UNITS_RECORD, () => {
      const oldBody = records[at]?.body;
      const sameUnits = oldBody && old.units === units;
      if (sameUnits) writer.bytes(oldBody.subarray(0, 8));
      else writer.int(102, UNITS.indexOf(units));
      writer.doubles([tolerance ?? old.tolerance ?? 0.001]);
      if (sameUnits && sameAngle) writer.bytes(oldBody.subarray(16, 24));
      else writer.doubles([((angleTolerance ?? 1) * Math.PI) / 180]);
      if (sameUnits) writer.bytes(oldBody.subarray(24));
      else {
        writer
          .doubles([0.01])
          .int(0, 3)
          .doubles([metresPer(units) ?? 1])
          .text('');
      }
    }),
  );
  return withRecords(archive, TABLE.settings, records.map(({ whole }) => whole).toSpliced(Math.max(at, 0), at < 0 ? 0 : 1, record));
}

/** The document's user text is kept like a plug-in's data, in a table of its own. */
function holdsUserText({ code, records }: Table): boolean {
  return code === TABLE.plugIn && records.length > 1 && new ChunkReader(chunkOf(records[0]).body).uuid() === CLASS_IDS.DocumentText;
}

export function readDocumentText({ tables }: Archive): UserText {
  const table = tables.find(holdsUserText);
  const body = table && chunkOf(table.records[1]).body;
  return body?.length ? readUserText(parseStored(body).userData) : {};
}

export function withDocumentText(archive: Archive, text: UserText): Archive {
  const others = archive.tables.filter((table) => !holdsUserText(table));
  if (!Object.keys(text).length) return { ...archive, tables: others };
  const header = ChunkWriter.write((writer) =>
    writer.chunk(PLUG_IN_ID, () =>
      writer
        .uuid(CLASS_IDS.DocumentText)
        .chunk(PLUG_IN_VERSIONS, () => writer.int(1, 0).byte(0).int(archive.archive3dm, archive.opennurbs)),
    ),
  );
  const object = writeStored('DocumentText', (writer) => writer.byte(1), replaceUserText([], text, archive));
  const table = { code: TABLE.plugIn, records: [header, recordOf(PLUG_IN_DATA, object)] };
  const firstPlugIn = others.findIndex(({ code }) => code === TABLE.plugIn);
  return { ...archive, tables: others.toSpliced(firstPlugIn < 0 ? others.length : firstPlugIn, 0, table) };
}
