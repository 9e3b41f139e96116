/** An empty R2004 drawing, with the tables, blocks and dictionaries that a file of that version must have. */
import type { Color } from '../../../geometry/types.js';
import type { Units } from '../../../model/units.js';
import { colorGroups } from '../colors.js';
import { unitsCode } from '../units.js';

const table = (name: string, handle: string, entries: string[], more = ''): string =>
  `0 TABLE 2 ${name} 5 ${handle} 330 0 100 AcDbSymbolTable 70 ${entries.length} ${more} ${entries
    .map((entry) => `0 ${name} ${entry.replace('@', `330 ${handle} 100 AcDbSymbolTableRecord 100`)}`)
    .join(' ')} 0 ENDTAB`;

const lineType = (name: string, handle: string): string =>
  `5 ${handle} @ AcDbLinetypeTableRecord 2 ${name} 70 0 3 ${name} 72 65 73 0 40 0.0`;

const block = (name: string, owner: string, [begin, end]: string[], paper = ''): string =>
  `0 BLOCK 5 ${begin} 330 ${owner} 100 AcDbEntity ${paper} 8 0 100 AcDbBlockBegin 2 ${name} 70 0 10 0.0 20 0.0 30 0.0 3 ${name}
   0 ENDBLK 5 ${end} 330 ${owner} 100 AcDbEntity ${paper} 8 0 100 AcDbBlockEnd`;

/** `color` is that of the layer 0. */
export function blankDrawing(units: Units, color: Color = [0, 0, 0]): Uint8Array {
  const isImperial = ['in', 'ft', 'yd', 'mi', 'mil', 'uin'].includes(units);
  const words = `
    0 SECTION 2 HEADER 9 $ACADVER 1 AC1018 9 $DWGCODEPAGE 3 ANSI_1252 9 $HANDSEED 5 30
    9 $INSUNITS 70 ${unitsCode(units)} 9 $MEASUREMENT 70 ${Number(!isImperial)} 0 ENDSEC
    0 SECTION 2 CLASSES 0 ENDSEC
    0 SECTION 2 TABLES
    ${table('VPORT', '8', [])}
    ${table('LTYPE', '5', [lineType('ByBlock', '14'), lineType('ByLayer', '15'), lineType('Continuous', '16')])}
    ${table('LAYER', '2', [`5 10 @ AcDbLayerTableRecord 2 0 70 0 ${colorGroups(color, true).flat().join(' ')} 6 Continuous 390 F`])}
    ${table('STYLE', '3', ['5 11 @ AcDbTextStyleTableRecord 2 Standard 70 0 40 0.0 41 1.0 50 0.0 71 0 42 2.5 3 txt'])}
    ${table('VIEW', '6', [])}
    ${table('UCS', '7', [])}
    ${table('APPID', '9', ['5 12 @ AcDbRegAppTableRecord 2 ACAD 70 0'])}
    ${table('DIMSTYLE', 'A', ['105 27 @ AcDbDimStyleTableRecord 2 Standard 70 0'], '100 AcDbDimStyleTable')}
    ${table('BLOCK_RECORD', '1', ['5 1F @ AcDbBlockTableRecord 2 *Model_Space', '5 1B @ AcDbBlockTableRecord 2 *Paper_Space'])}
    0 ENDSEC
    0 SECTION 2 BLOCKS ${block('*Model_Space', '1F', ['20', '21'])} ${block('*Paper_Space', '1B', ['1C', '1D'], '67 1')} 0 ENDSEC
    0 SECTION 2 ENTITIES 0 ENDSEC
    0 SECTION 2 OBJECTS
    0 DICTIONARY 5 C 330 0 100 AcDbDictionary 281 1 3 ACAD_GROUP 350 D 3 ACAD_PLOTSTYLENAME 350 E
    0 DICTIONARY 5 D 330 C 100 AcDbDictionary 281 1
    0 ACDBDICTIONARYWDFLT 5 E 330 C 100 AcDbDictionary 281 1 3 Normal 350 F 100 AcDbDictionaryWithDefault 340 F
    0 ACDBPLACEHOLDER 5 F 330 E
    0 ENDSEC 0 EOF`;
  const lines = words.trim().split(/\s+/);
  return Buffer.from(lines.map((line, i) => `${i % 2 ? line : line.padStart(3)}\n`).join(''));
}
