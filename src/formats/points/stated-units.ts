/** The units that a table gives its coordinates: in their columns' names, in a column of units, or in a title. */
import { InputError } from '../../errors.js';
import { findUnits, type Units } from '../../model/units.js';
import { foldName, unitsInName } from './header.js';
import type { Row } from './rows.js';

/** A unit's word as it stands in the file. It has no `units` if it is not known. */
export interface Statement {
  word: string;
  units?: Units;
  line: number;
}

const UNIT = String.raw`\b(?:units?|uom|(?:ma(?:ß|ss)|längen|koordinaten)?einheit(?:en)?|unités?|unidad(?:es)?)(?!\p{L})|单位|單位|単位`;
const SIZES = String.raw`\b(?:dimensions?|dims|coordinates?|coords|lengths?|values|measurements|ma(?:ß|ss)e|koordinaten|angaben)\b|尺寸|坐标`;
const LINK = String.raw`(?:[\s:=,(\[]|\b(?:are|is|sind|given|of measure(?:ment)?|of length|in(?= +[^\s(]))\b|均?为|是)*`;
const TITLE = new RegExp(String.raw`(${UNIT}|${SIZES})(${LINK})([^\s,;.:=()[\]。]+)`, 'giu');
const IS_UNIT = new RegExp(`^(?:${UNIT})$`, 'iu');

/** The words that may stand before "units" in a title about the coordinates. */
const OF_COORDINATES = new RegExp(
  `^(?:${SIZES}|all|alle|the|x|y|z|xyz|linear|distance|position|points?|measur\\w+|data|file|output|export|` +
    'report|model|part|scan|cloud|document|drawing|working|default|(?:所有|全部|长度|测量|数据|坐标|尺寸)+)$',
  'iu',
);
const OF_OTHERS =
  /\b(dev|tol|err|ang(le|ul)|temp|uncert|probe|stylus|diam|radi|rough|time|force|normal|abweich|winkel)|偏差|误差|公差|角度|温度/i;

/** Words that are known to be no length, as in `Units: degrees`. */
const NO_LENGTH = /^(deg(rees?)?|rad(ians?)?|grad|°[cf]?|度)$/i;

const LONGEST_TITLE = 500;

const statement = (word: string, line: number): Statement => ({ word, line, units: findUnits(word.replace(/\.$/, '')) });

/** As in `Units: inch`, `单位：毫米` or `All dimensions in inches`, but not `Deviation units: um`. */
function titleStatements({ cells, line }: Row, separator: string): Statement[] {
  const text = cells.join(separator === ' ' ? ' ' : ', ').slice(0, LONGEST_TITLE);
  let start = 0;
  // Each search resumes after its key word, since the next word may be one too, as in "Coordinate units: mm".
  const search = new RegExp(TITLE);
  const found: Statement[] = [];
  for (let match = search.exec(text); match; match = search.exec(text)) {
    const [whole, key, link, word] = match;
    search.lastIndex = match.index + key.length;
    if (word.search(new RegExp(UNIT, 'iu')) === 0) continue;
    const before = text
      .slice(start, match.index)
      .split(/[,;:|(]|\.\s/)
      .at(-1)!;
    const after = text.slice(match.index + whole.length);
    const subject = /^\s+(?:for|of|für)\s+([^,;.]*)/i.exec(/^(for|of|für)$/i.test(word) ? ` ${word}${after}` : after)?.[1] ?? '';
    const stated = statement(word, line);
    if (stated.units) start = match.index + whole.length;
    if (OF_OTHERS.test(`${before} ${subject}`) || NO_LENGTH.test(word)) continue;
    const isPlain = (before.match(/\p{L}+/gu) ?? []).every((name) => OF_COORDINATES.test(name));
    const isLabel = IS_UNIT.test(key) && (/[:=,]/.test(link) || !after.trim());
    // Of "Flange units: mm" it cannot be told what is meant, and "Unit: 7" is a serial number.
    if (stated.units) found.push(isPlain ? stated : { word: `${before}${whole}`.trim(), line });
    else if (isPlain && !/\d/.test(word) && (isLabel || /\bin\b/i.test(link))) found.push(stated);
  }
  return found;
}

/** As `unit` or `Length units`, but not `Dev unit`. −1 if there is none. */
export function unitColumn(header: Row | undefined): number {
  return (
    header?.cells.findIndex((cell) => {
      const words = foldName(cell)
        .replace(/(单位)/, ' $1')
        .split(/[\s_.-]+/)
        .filter(Boolean);
      return IS_UNIT.test(words.at(-1) ?? '') && words.slice(0, -1).every((word) => OF_COORDINATES.test(word));
    }) ?? -1
  );
}

export interface Sources {
  /** The coordinates' cells in the header, and in a row of units. */
  names: Row[];
  /** Each different word in the column of units, with its first line. */
  column: Map<string, number>;
  titles: Row[];
  separator: string;
}

/** The coordinates' own names overrule a title. A word that is not known is returned as `unknown`, if nothing else tells. */
export function statedUnits({ names, column, titles, separator }: Sources): { stated?: Statement; unknown?: Statement } {
  const named = names.flatMap(({ cells, line }) => cells.map((word): Statement => ({ word, line, units: unitsInName(word) })));
  const listed = [...column].map(([word, line]) => statement(word, line));
  const own = [...named.filter(({ units }) => units), ...listed];
  const all = own.length ? own : titles.flatMap((row) => titleStatements(row, separator));
  const [stated, ...others] = all.filter(({ units }) => units);
  const other = others.find(({ units }) => units !== stated.units);
  if (other) {
    const both = `${stated.units} on line ${stated.line} and ${other.units} on line ${other.line}`;
    throw new InputError(`it gives the coordinates different units, ${both}: save them in one`);
  }
  const unknown = (stated ? listed : all).find(({ units }) => !units);
  return unknown ? { unknown } : { stated };
}
