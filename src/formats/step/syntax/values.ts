/** The parameters of one entity, from its text. */
import { InputError } from '../../../errors.js';
import { isUnset } from './scan.js';
import { stringEnd } from './text.js';

export interface Reference {
  id: number;
}

/** What stands between the quotes, not yet decoded. */
export interface Text {
  raw: string;
}

/** A part of an entity, or a value with its type: `LENGTH_MEASURE(1.)`. */
export interface Typed {
  type: string;
  values: Value[];
}

/** A string is an enumeration in capitals, with no dots. Null is `$` or `*`. */
export type Value = number | string | null | Reference | Text | Typed | Value[];

export const isReference = (value: Value | undefined): value is Reference => typeof value === 'object' && !!value && 'id' in value;
export const isText = (value: Value | undefined): value is Text => typeof value === 'object' && !!value && 'raw' in value;
export const isTyped = (value: Value | undefined): value is Typed => typeof value === 'object' && !!value && 'type' in value;

const NUMBER = /[+-]?(?:\d+\.?\d*|\.\d+)(?:[Ee][+-]?\d+)?/y;
const WORD = /[!A-Za-z_][\w-]*/y;
const DIGITS = /\d+/y;
const BINARY = /"[^"]*"/y;

class Parser {
  private at: number;

  constructor(private readonly text: string) {
    this.at = text.indexOf('=') + 1;
  }

  parts(): Typed[] {
    if (this.peek() === '<') return [];
    const parts: Typed[] = [];
    if (this.accept('(')) while (!this.accept(')')) parts.push(this.typed());
    else parts.push(this.typed());
    if (!this.accept(';')) throw this.unexpected();
    return parts;
  }

  private unexpected(): InputError {
    return new InputError(`it cannot be read at ${JSON.stringify(this.text.slice(this.at, this.at + 20))}`);
  }

  private peek(): string {
    for (const { text } = this; ; this.at = text.indexOf('*/', this.at + 2) + 2) {
      while (text.charCodeAt(this.at) <= 32) this.at++;
      if (text[this.at] !== '/' || text[this.at + 1] !== '*') return text[this.at];
      if (!text.includes('*/', this.at + 2)) throw this.unexpected();
    }
  }

  private accept(mark: string): boolean {
    return this.peek() === mark && !!++this.at;
  }

  private take(token: RegExp): string {
    token.lastIndex = this.at;
    if (!token.test(this.text)) throw this.unexpected();
    return this.text.slice(this.at, (this.at = token.lastIndex));
  }

  private typed(): Typed {
    this.peek();
    return { type: this.take(WORD).toUpperCase(), values: this.list() };
  }

  private list(): Value[] {
    const values: Value[] = [];
    if (!this.accept('(')) throw this.unexpected();
    if (this.accept(')')) return values;
    do values.push(this.value());
    while (this.accept(','));
    if (!this.accept(')')) throw this.unexpected();
    return values;
  }

  private value(): Value {
    const mark = this.peek();
    switch (mark) {
      case '#': {
        this.at++;
        const id = Number(this.take(DIGITS));
        return isUnset(id) ? null : { id };
      }
      case '(':
        return this.list();
      case '$':
      case '*':
        this.at++;
        return null;
      case '"':
        return { raw: this.take(BINARY).slice(1, -1) };
      case "'": {
        const [start, end] = [this.at, stringEnd(this.text, this.at)];
        if (end < 0) throw this.unexpected();
        return { raw: this.text.slice(start + 1, (this.at = end) - 1) };
      }
    }
    if (mark > '9' || mark === '!') return this.typed();
    if (mark !== '.' || this.text[this.at + 1] <= '9') return Number(this.take(NUMBER));
    this.at++;
    const word = this.take(WORD).toUpperCase();
    if (!this.accept('.')) throw this.unexpected();
    return word;
  }
}

/** `text` runs from an entity's `#` to its `;`, and its nesting has been checked. Line breaks mean nothing, even in a string. */
export function parseParts(text: string): Typed[] {
  return new Parser(text.includes('\n') || text.includes('\r') ? text.replace(/[\r\n]/g, '') : text).parts();
}
