/** A STEP file as a graph of entities, each parsed when it is asked for. Every complaint names the entity. */
import { InputError, located } from '../../../errors.js';
import { LIMITS } from '../../../limits.js';
import { decodeUnicode } from '../../text.js';
import { scanStep, type Scan } from './scan.js';
import { decodeString } from './text.js';
import { isReference, isText, isTyped, parseParts, type Typed, type Value } from './values.js';

/** Of references that lead on from each other. A solid has about 12, and an assembly of mapped items 3 a level. */
const LONGEST_CHAIN = 500;

/** A complex instance lists its parts by name. In this order their fields stand as they do in a simple instance. */
const SUPERTYPES_FIRST = [
  'REPRESENTATION_ITEM',
  'REPRESENTATION',
  'REPRESENTATION_RELATIONSHIP',
  'B_SPLINE_CURVE',
  'B_SPLINE_SURFACE',
  'B_SPLINE_CURVE_WITH_KNOTS',
  'B_SPLINE_SURFACE_WITH_KNOTS',
  'MANIFOLD_SOLID_BREP',
  'SURFACE_CURVE',
  'COMPOSITE_CURVE',
  'STYLED_ITEM',
  'MEASURE_WITH_UNIT',
  'PRODUCT_DEFINITION_RELATIONSHIP',
  'PRODUCT_DEFINITION',
  'FACE',
  'EDGE',
];
const rankOf = ({ type }: Typed): number => SUPERTYPES_FIRST.indexOf(type) >>> 0;

export class Entity {
  private parsed?: { parts: Typed[]; fields: Value[] };

  /** `index` is its place in the file. */
  constructor(
    readonly file: StepFile,
    readonly index: number,
  ) {}

  get id(): number {
    return this.file.scan.ids[this.index];
  }

  get label(): string {
    return `#${this.id}`;
  }

  get types(): readonly string[] {
    return this.file.scan.kinds[this.index];
  }

  /** The longest of its types' names, which tends to say most. */
  get type(): string {
    return this.types.reduce((a, b) => (b.length > a.length ? b : a));
  }

  get parts(): Typed[] {
    return this.parse().parts;
  }

  get fields(): Value[] {
    return this.parse().fields;
  }

  private parse(): { parts: Typed[]; fields: Value[] } {
    return (this.parsed ??= this.within(() => {
      const parts = parseParts(this.file.textOf(this.index));
      const fields = parts.length === 1 ? parts[0].values : parts.toSorted((a, b) => rankOf(a) - rankOf(b)).flatMap(({ values }) => values);
      return { parts, fields };
    }));
  }

  is(type: string | RegExp): boolean {
    return typeof type === 'string' ? this.types.includes(type) : this.types.some((own) => type.test(own));
  }

  part(type: string): Value[] | undefined {
    return this.parts.find((part) => part.type === type)?.values;
  }

  fault(cause: string): InputError {
    return new InputError(`${this.label} (${this.type}): ${cause}`);
  }

  /** Puts this entity in front of an input error that names none. */
  within<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof InputError && error.message.startsWith('#') ? error : located(`${this.label} (${this.type})`, error);
    }
  }

  asEntity(value: Value | undefined, type?: string | RegExp): Entity {
    if (!isReference(value)) throw this.fault('a reference to an entity is missing');
    const entity = this.file.find(value.id)!;
    if (type && !entity.is(type)) throw this.fault(`it refers to ${entity.label}, whose type ${entity.type} does not belong there`);
    return entity;
  }

  asList(value: Value | undefined): Value[] {
    if (!Array.isArray(value)) throw this.fault('a list is missing');
    return value;
  }

  asNumber(value: Value | undefined): number {
    const number = isTyped(value) ? value.values[0] : value;
    if (typeof number !== 'number') throw this.fault('a number is missing');
    if (!(Math.abs(number) <= LIMITS.magnitude)) throw this.fault(`${number} is not within ±${LIMITS.magnitude}`);
    return number;
  }

  entity(field: number, type?: string | RegExp): Entity {
    return this.asEntity(this.fields[field], type);
  }

  optional(field: number, type?: string | RegExp): Entity | undefined {
    return isReference(this.fields[field]) ? this.entity(field, type) : undefined;
  }

  /** An unset list is empty. */
  entities(field: number, type?: string | RegExp): Entity[] {
    return this.fields[field] === null ? [] : this.asList(this.fields[field]).map((value) => this.asEntity(value, type));
  }

  number(field: number): number {
    return this.asNumber(this.fields[field]);
  }

  numbers(field: number): number[] {
    return this.asList(this.fields[field]).map((value) => this.asNumber(value));
  }

  flag(field: number): boolean {
    const value = this.fields[field];
    if (value !== 'T' && value !== 'F') throw this.fault('a .T. or .F. is missing');
    return value === 'T';
  }

  /** Empty if it is unset. */
  text(field: number): string {
    const value = this.fields[field];
    return isText(value) ? decodeString(value.raw) : '';
  }
}

/** Windows editors save UTF-16, which no STEP reader takes, so it is handled as its UTF-8 form. */
function singleBytes(bytes: Uint8Array): Buffer {
  const isWide = bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0;
  const decoded = isWide ? decodeUnicode(bytes) : undefined;
  if (bytes[0] === 0x1f || (bytes[0] === 0x50 && bytes[1] === 0x4b)) throw new InputError('it is compressed: unpack it first');
  return decoded === undefined ? Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length) : Buffer.from(decoded);
}

export class StepFile {
  readonly bytes: Buffer;
  /** One character a byte. */
  readonly text: string;
  /** Its `references` hold indices here, not numbers. */
  readonly scan: Scan;
  readonly highestId: number;
  /** An entity's index plus 1: in the list if its number is small enough, as nearly all are. */
  private readonly lowIndices: Int32Array;
  private readonly highIndices = new Map<number, number>();
  private readonly byKind = new Map<readonly string[], number[]>();

  /** Throws an `InputError` for broken text, and for references that dangle or go round in a circle. */
  constructor(bytes: Uint8Array) {
    this.bytes = singleBytes(bytes);
    this.text = this.bytes.toString('latin1');
    const { ids, kinds, references, firstReference } = (this.scan = scanStep(this.text));
    this.highestId = ids.reduce((most, id) => Math.max(most, id), 0);
    this.lowIndices = new Int32Array(Math.min(this.highestId + 1, 16 * ids.length));
    ids.forEach((id, index) => {
      if (this.indexOf(id) >= 0) throw new InputError(`#${id} is defined twice`);
      if (id < this.lowIndices.length) this.lowIndices[id] = index + 1;
      else this.highIndices.set(id, index + 1);
      (this.byKind.get(kinds[index]) ?? this.byKind.set(kinds[index], []).get(kinds[index])!).push(index);
    });
    for (let index = 0; index < ids.length; index++) {
      for (let at = firstReference[index]; at < firstReference[index + 1]; at++) {
        const target = this.indexOf(references[at]);
        if (target < 0) throw this.at(index).fault(`it refers to #${references[at]}, which is not in the file`);
        references[at] = target;
      }
    }
    this.refuseCircles();
  }

  get size(): number {
    return this.scan.ids.length;
  }

  at(index: number): Entity {
    return new Entity(this, index);
  }

  find(id: number): Entity | undefined {
    const index = this.indexOf(id);
    return index < 0 ? undefined : this.at(index);
  }

  private indexOf(id: number): number {
    return (id < this.lowIndices.length ? this.lowIndices[id] : (this.highIndices.get(id) ?? 0)) - 1;
  }

  textOf(index: number): string {
    return this.text.slice(this.scan.starts[index], this.scan.ends[index]);
  }

  /** In the file's order. */
  indicesOf(type: string | RegExp): number[] {
    const lists = [...this.byKind.values()].filter(([first]) => this.at(first).is(type));
    return lists.length === 1 ? lists[0] : lists.flat().sort((a, b) => a - b);
  }

  all(type: string | RegExp): Entity[] {
    return this.indicesOf(type).map((index) => this.at(index));
  }

  /** Visits an entity, and goes on to those that it refers to wherever `enter` returns true. */
  walk(index: number, enter: (index: number) => boolean): void {
    if (!enter(index)) return;
    const { references, firstReference } = this.scan;
    for (let at = firstReference[index]; at < firstReference[index + 1]; at++) this.walk(references[at], enter);
  }

  /** After this, any recursion along references ends soon. */
  private refuseCircles(): void {
    const { references, firstReference } = this.scan;
    const OPEN = -1;
    const heights = new Int16Array(this.size);
    const heightOf = (index: number, depth: number): number => {
      if (heights[index] === OPEN) throw this.at(index).fault('its references lead back to itself');
      if (depth + heights[index] > LONGEST_CHAIN) throw this.at(index).fault(`references are nested more than ${LONGEST_CHAIN} deep`);
      if (heights[index]) return heights[index];
      heights[index] = OPEN;
      let below = 0;
      for (let at = firstReference[index]; at < firstReference[index + 1]; at++) {
        below = Math.max(below, heightOf(references[at], depth + 1));
      }
      return (heights[index] = below + 1);
    };
    for (let index = 0; index < this.size; index++) heightOf(index, 0);
  }
}
