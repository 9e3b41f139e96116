/** Runs of groups: an entity, a table's entry, or a part of one. */
import type { Point } from '../../../geometry/types.js';
import type { DxfFile } from './file.js';

export class Fields {
  constructor(
    readonly file: DxfFile,
    /** Of its groups in the file, in order. */
    readonly indices: readonly number[],
  ) {}

  find(code: number): number | undefined {
    return this.indices.find((index) => this.file.code(index) === code);
  }

  number(code: number, absent = 0): number {
    const index = this.find(code);
    return index === undefined ? absent : this.file.number(index);
  }

  numbers(code: number): number[] {
    return this.indices.filter((index) => this.file.code(index) === code).map((index) => this.file.number(index));
  }

  text(code: number): string | undefined {
    const index = this.find(code);
    return index === undefined ? undefined : this.file.raw(index).replace(/^[ \t]+|[ \t]+$/g, '');
  }

  /** `code` is that of x. */
  point(code: number): Point {
    return [this.number(code), this.number(code + 10), this.number(code + 20)];
  }

  where(test: (code: number, index: number) => boolean): Fields {
    return new Fields(
      this.file,
      this.indices.filter((index) => test(this.file.code(index), index)),
    );
  }

  /** The parts that each begin with this code. What comes before the first is left out. */
  split(code: number): Fields[] {
    const parts: number[][] = [];
    for (const index of this.indices) {
      if (this.file.code(index) === code) parts.push([]);
      parts.at(-1)?.push(index);
    }
    return parts.map((part) => new Fields(this.file, part));
  }
}

/** From a group 0 up to the next. */
export class Entity {
  readonly type: string;
  /** The vertices or attributes after it, and their SEQEND. */
  readonly followers: Entity[] = [];

  constructor(
    readonly file: DxfFile,
    readonly start: number,
    readonly ownEnd: number,
  ) {
    // DOS tools end a file with Ctrl-Z.
    this.type = start === file.scan.size - 1 ? 'EOF' : file.word(start);
  }

  get end(): number {
    return this.followers.at(-1)?.ownEnd ?? this.ownEnd;
  }

  /** Less comments, extended data, and the groups that applications put between braces, which may use any code. */
  fields(): Fields {
    const indices: number[] = [];
    for (let index = this.start + 1, isInside = false; index < this.ownEnd; index++) {
      const code = this.file.code(index);
      if (code === 102) isInside = this.file.word(index).startsWith('{');
      else if (code === 101 || code >= 1000) break;
      else if (!isInside && code !== 999) indices.push(index);
    }
    return new Fields(this.file, indices);
  }
}
