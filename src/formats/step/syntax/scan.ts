/** One pass over ISO 10303-21 text: where each entity lies, what kind it is, and whom it refers to. Values are parsed later. */
import { InputError } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { stringEnd } from './text.js';

const MOST_ENTITIES = 15_000_000;
const HIGHEST_ID = 1e15;
const OPENING = 'ISO-10303-21';

const [LF, CR, SPACE] = [10, 13, 32];
const [HASH, QUOTE, OPEN, CLOSE, STAR, SLASH, SEMICOLON, LESS, EQUALS] = [..."#'()*/;<="].map((mark) => mark.charCodeAt(0));

export interface Span {
  start: number;
  end: number;
}

/** Lists with one entry an entity, in the file's order. */
export interface Scan {
  ids: number[];
  /** At its `#`, and just past its `;`. */
  starts: number[];
  ends: number[];
  /** Its types in capitals: one, or the parts of a complex instance. Entities of one kind share one list. */
  kinds: (readonly string[])[];
  /** Entity i refers to `references[firstReference[i]]` and on, up to those of entity i + 1. */
  firstReference: number[];
  references: number[];
  /** Of the comments between entities. */
  comments: Span[];
  /** Where the `ENDSEC` of the last section with entities begins. */
  dataEnd: number;
}

/** SolidWorks spells an unset reference as 2⁶⁴ − 1. */
export const isUnset = (id: number): boolean => Math.abs(id / 2 ** 64 - 1) < 1e-14;

const isLetter = (code: number): boolean => (code | 32) >= 97 && (code | 32) <= 122;
const isDigit = (code: number): boolean => code >= 48 && code <= 57;

const lineAt = (text: string, at: number): number => (text.slice(0, at).match(/\r\n?|\n/g)?.length ?? 0) + 1;

class Scanner {
  private at = 0;
  private id: number | undefined;
  private readonly known = new Map<string, readonly string[]>();
  readonly scan: Scan = { ids: [], starts: [], ends: [], kinds: [], firstReference: [0], references: [], comments: [], dataEnd: -1 };

  constructor(private readonly text: string) {}

  run(): Scan {
    const { text, scan } = this;
    if (text.startsWith('\xef\xbb\xbf')) this.at = 3;
    this.skipBlanks();
    if (this.word().toUpperCase() !== OPENING) throw new InputError(`it is not a STEP file, which begins with ${OPENING}`);
    this.body();
    for (let hasEntities = false; ;) {
      this.skipBlanks();
      if (text.charCodeAt(this.at) === HASH) {
        this.entity();
        hasEntities = true;
        continue;
      }
      if (text.charCodeAt(this.at) === SEMICOLON && this.at++) continue;
      const start = this.at;
      const keyword = this.word().toUpperCase();
      if (keyword === `END-${OPENING}` && !hasEntities && scan.dataEnd >= 0) return scan;
      if (hasEntities && keyword !== 'ENDSEC') {
        throw text.includes(';', start) ? this.fault('an entity or ENDSEC should come next') : this.truncated();
      }
      if (keyword === `END-${OPENING}`) throw new InputError('it holds no entities');
      if (hasEntities) [scan.dataEnd, hasEntities] = [start, false];
      this.body(true);
    }
  }

  private fault(cause: string): InputError {
    const last = this.scan.ids.at(-1);
    const place = this.id !== undefined ? `#${this.id}, ` : last !== undefined ? `after #${last}, ` : '';
    return new InputError(`${place}on line ${lineAt(this.text, this.at)}: ${cause}`);
  }

  private truncated(): InputError {
    const last = this.scan.ids.at(-1);
    const place = this.id !== undefined ? `inside #${this.id}` : last !== undefined ? `after #${last}` : 'before its first entity';
    return new InputError(`the text ends ${place}, with no END-${OPENING}: the file is truncated, or a quote or comment is left open`);
  }

  private skipPast(closing: string, from: number): void {
    const end = this.text.indexOf(closing, from);
    if (end < 0) throw this.truncated();
    this.at = end + closing.length;
  }

  private skipString(): void {
    const end = stringEnd(this.text, this.at);
    if (end < 0) throw this.text.includes(`END-${OPENING}`, this.at) ? this.fault('a quote is left open') : this.truncated();
    this.at = end;
  }

  private skipBlanks(): void {
    for (const { text } = this; ;) {
      while (text.charCodeAt(this.at) <= SPACE) this.at++;
      if (text.charCodeAt(this.at) !== SLASH || text.charCodeAt(this.at + 1) !== STAR) return;
      const start = this.at;
      this.skipPast('*/', start + 2);
      if (this.id === undefined) this.scan.comments.push({ start, end: this.at });
    }
  }

  /** A line may break anywhere, even inside a word or a number. */
  private word(): string {
    const { text, at: start } = this;
    let broken = false;
    for (let code = text.charCodeAt(start); ; code = text.charCodeAt(++this.at)) {
      if (code === LF || code === CR) broken = true;
      else if (!isLetter(code) && !isDigit(code) && code !== 95 && code !== 45 && code !== 33) break;
    }
    return broken ? text.slice(start, this.at).replace(/[\r\n]/g, '') : text.slice(start, this.at);
  }

  private entityNumber(): number {
    let [number, digits] = [0, 0];
    for (let code = this.text.charCodeAt(++this.at); isDigit(code) || code === LF || code === CR; code = this.text.charCodeAt(++this.at)) {
      if (code < 48) continue;
      number = 10 * number + code - 48;
      digits++;
    }
    if (this.at >= this.text.length) throw this.truncated();
    return digits ? number : NaN;
  }

  private entity(): void {
    const { scan, text, at: start } = this;
    const id = this.entityNumber();
    if (!(id <= HIGHEST_ID)) throw this.fault(id ? 'an entity number has more than 15 digits' : 'a # has no number');
    this.id = id;
    this.skipBlanks();
    if (text.charCodeAt(this.at) !== EQUALS) throw this.at < text.length ? this.fault('its = is missing') : this.truncated();
    this.at++;
    this.skipBlanks();
    const isLink = text.charCodeAt(this.at) === LESS;
    const name = this.body() || (isLink ? 'EXTERNAL_REFERENCE' : '');
    if (!name) throw this.fault('it has no type');
    if (!this.known.has(name)) this.known.set(name, name.toUpperCase().split(' '));
    if (scan.ids.push(this.id) > MOST_ENTITIES) throw new InputError(`it has more than ${MOST_ENTITIES} entities, which is the limit`);
    scan.starts.push(start);
    scan.ends.push(this.at);
    scan.kinds.push(this.known.get(name)!);
    scan.firstReference.push(scan.references.length);
    this.id = undefined;
  }

  /** Up to the next `;`. Returns the types that it names. */
  private body(isLoose = false): string {
    const { text } = this;
    const typeDepth = text.charCodeAt(this.at) === OPEN ? 1 : 0;
    let [depth, types] = [0, ''];
    for (;;) {
      let at = this.at;
      let code = text.charCodeAt(at);
      // Numbers, enumerations and commas, which are most of a file.
      if (depth > typeDepth) {
        while (code > SEMICOLON + 2 || (code > STAR && code < SEMICOLON && code !== SLASH)) code = text.charCodeAt(++at);
      }
      this.at = at;
      if (code === HASH && this.id !== undefined) {
        // A # with no number is Windows's NaN, -1.#IND.
        const id = this.entityNumber();
        if (id >= 0 && !isUnset(id)) this.scan.references.push(id);
      } else if (code === QUOTE) this.skipString();
      else if (code === SLASH && text.charCodeAt(at + 1) === STAR) this.skipPast('*/', at + 2);
      else if (code === LESS) this.skipPast('>', at + 1);
      else if (depth === typeDepth && (isLetter(code) || code === 33)) types += (types && ' ') + this.word();
      else {
        this.at++;
        if (code === SEMICOLON) break;
        if (code === OPEN && ++depth > LIMITS.nesting) throw this.fault(`its lists are nested more than ${LIMITS.nesting} deep`);
        if (code === CLOSE && --depth < 0) throw this.fault('a bracket is closed that was not opened');
        if (code === EQUALS && !isLoose) throw this.fault('it runs into the next entity: a ; or a quote is missing');
        if (Number.isNaN(code)) throw this.truncated();
      }
    }
    if (depth) throw this.fault('a bracket or a quote is left open');
    return types;
  }
}

/** `text` has one character a byte. Throws an `InputError` that names the entity and the line. */
export function scanStep(text: string): Scan {
  return new Scanner(text).run();
}
