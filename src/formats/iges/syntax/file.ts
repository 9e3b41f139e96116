/** An IGES file's entities, each with its directory entry and its parameters. */
import { InputError, located } from '../../../errors.js';
import { validateNumbers } from '../../../geometry/validate.js';
import type { Point } from '../../../geometry/types.js';
import { delimitersOf, numberIn, splitFields, type Delimiters } from './fields.js';
import { readSections, type Sections } from './sections.js';

/** The fields of a directory entry, of 8 columns each, and 9 to a line. */
export const ENTRY = { type: 0, parameters: 1, level: 4, matrix: 6, status: 8, color: 11, lines: 12, form: 13, label: 16 } as const;

/** The columns at the end of a parameter line that point back to its entry. */
const BACK_POINTER = 8;

export class Entity {
  readonly type: number;
  readonly form: number;
  /** Its lines of the parameter section. */
  span: [from: number, to: number] = [0, 0];
  private parsed?: string[];

  constructor(
    readonly file: IgesFile,
    /** That of its first directory line, by which others point to it. */
    readonly id: number,
  ) {
    this.type = this.entry('type');
    this.form = this.entry('form');
  }

  get label(): string {
    return `D${this.id}`;
  }

  /** Blanked, subordinate and use: two digits each. */
  get status(): number[] {
    const digits = this.entryText('status').replaceAll(' ', '0');
    return [0, 2, 4].map((at) => Number(digits.slice(at, at + 2)));
  }

  entryText(name: keyof typeof ENTRY): string {
    const at = 8 * (ENTRY[name] % 9);
    return this.file.sections.directory.lines[this.id - 1 + Math.floor(ENTRY[name] / 9)].slice(at, at + 8);
  }

  entry(name: keyof typeof ENTRY): number {
    const value = Number(this.entryText(name));
    if (Number.isInteger(value)) return value;
    const line = this.file.sections.directory.numbers[this.id - 1 + Math.floor(ENTRY[name] / 9)];
    throw new InputError(`line ${line}: the field "${name}" of ${this.label} is ${JSON.stringify(this.entryText(name).trim())}`);
  }

  /** As they are spelled, after the type. */
  get fields(): readonly string[] {
    return this.parsed ?? this.split();
  }

  /** A spline's are many, and are read once, so only short lists are kept. */
  private split(): string[] {
    const { sections, delimiters } = this.file;
    const lines = sections.parameters.lines.slice(...this.span).map((line) => line.slice(0, -BACK_POINTER).padEnd(64));
    const { fields, end } = splitFields(lines.join(''), delimiters);
    if (numberIn(fields[0]) !== this.type) throw this.fault(`its parameters begin with ${JSON.stringify(fields[0]?.slice(0, 20) ?? '')}`);
    if (end === undefined) throw this.fault(`its parameters are cut short, as no "${delimiters[1]}" ends them`);
    return this.type === 126 || this.type === 128 ? fields.slice(1) : (this.parsed = fields.slice(1));
  }

  private get place(): string {
    const { parameters, directory } = this.file.sections;
    return `line ${parameters.numbers[this.span[0]] ?? directory.numbers[this.id - 1]}: ${this.label} (type ${this.type})`;
  }

  fault(cause: string): InputError {
    return new InputError(`${this.place}: ${cause}`);
  }

  /** Names it in an input error that the job throws. */
  within<T>(job: () => T): T {
    try {
      return job();
    } catch (error) {
      throw located(this.place, error);
    }
  }

  numbers(from: number, count: number, fields = this.fields): number[] {
    if (from + count > fields.length) throw this.fault(`it has ${fields.length} parameters, and needs ${from + count}`);
    const values = fields.slice(from, from + count).map(numberIn);
    const bad = values.findIndex(Number.isNaN);
    if (bad >= 0) throw this.fault(`parameter ${from + bad + 1} is ${JSON.stringify(fields[from + bad].slice(0, 30))}, which is no number`);
    this.within(() => validateNumbers(values, 'parameter'));
    return values;
  }

  /** A field that is left out at the end is 0. */
  number(field: number): number {
    return field < this.fields.length ? this.numbers(field, 1)[0] : 0;
  }

  point(field: number): Point {
    return [this.number(field), this.number(field + 1), this.number(field + 2)];
  }

  /** Of the entries that follow, each of at least `width` fields. */
  count(field: number, width = 1): number {
    const count = this.number(field);
    if (Number.isInteger(count) && count >= 0 && field + count * width < this.fields.length) return count;
    throw this.fault(`it announces ${count} entries, which it does not have`);
  }

  /** Undefined if the field points to nothing. */
  optional(field: number, ...types: number[]): Entity | undefined {
    return this.number(field) ? this.entity(field, ...types) : undefined;
  }

  entity(field: number, ...types: number[]): Entity {
    return this.follow(this.number(field), ...types);
  }

  follow(id: number, ...types: number[]): Entity {
    const other = this.file.find(id);
    if (!other) throw this.fault(`it points to D${id}, which is no entity`);
    if (!types.length || types.includes(other.type)) return other;
    throw this.fault(`it points to ${other.label}, of the type ${other.type}, where it needs ${types.join(' or ')}`);
  }

  /** Those that a count announces, from the field `first` on. */
  entities(count: number, first = count + 1, ...types: number[]): Entity[] {
    return Array.from({ length: this.count(count) }, (_, i) => this.entity(first + i, ...types));
  }
}

export class IgesFile {
  readonly sections: Sections;
  readonly delimiters: Delimiters;
  /** The global section's fields, as they are spelled. */
  readonly global: readonly string[];
  readonly entities: readonly Entity[];

  constructor(readonly bytes: Uint8Array) {
    const { global, directory, parameters } = (this.sections = readSections(bytes));
    if (!global.lines.length) throw new InputError(`line ${directory.numbers[0] ?? 1}: no global section comes before it`);
    if (directory.lines.length % 2) throw new InputError(`line ${directory.numbers.at(-1)}: the directory has an odd number of lines`);
    const text = global.lines.map((line) => line.padEnd(72)).join('');
    this.delimiters = delimitersOf(text);
    this.global = splitFields(text, this.delimiters).fields;
    this.entities = Array.from({ length: directory.lines.length / 2 }, (_, i) => new Entity(this, 2 * i + 1));

    // Line counts are often wrong, so an entity's lines run up to the next one's.
    const starts = this.entities.map((entity) => ({ entity, from: entity.entry('parameters') - 1 }));
    let to = parameters.lines.length;
    for (const { entity, from } of starts.sort((a, b) => b.from - a.from)) {
      if (from >= 0 && from < to) [entity.span, to] = [[from, to], from];
      else if (entity.type) {
        const cause = from >= parameters.lines.length ? 'which the file does not reach: it may be truncated' : 'which is not its own';
        throw new InputError(`line ${directory.numbers[entity.id - 1]}: ${entity.label} points to the line P${from + 1}, ${cause}`);
      }
    }
    // A cut inside the last entity shows only there.
    void starts.find(({ entity }) => entity.type)?.entity.fields;
  }

  find(id: number): Entity | undefined {
    return this.entities[(id - 1) / 2];
  }
}
