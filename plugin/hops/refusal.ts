import { InputError, messageOf } from '../../src/errors.js';

/** An error with its own HTTP status. */
export class Refusal extends Error {
  readonly lines: string[];

  constructor(
    readonly status: number,
    ...lines: string[]
  ) {
    super(lines.join(': '));
    this.lines = lines;
  }
}

/** A status and a JSON text, which can cross from a worker as they are. */
export interface Reply {
  status: number;
  body: string;
}

/** In the shape of a solve's reply, which is the only one that Hops can show. */
export function errorReply(error: unknown): Reply {
  const [status, errors] =
    error instanceof Refusal
      ? [error.status, error.lines]
      : error instanceof InputError
        ? [400, [error.message]]
        : [500, [`tolband failed on this request: ${messageOf(error).split('\n')[0]}`]];
  return { status, body: JSON.stringify({ values: [], warnings: [], errors }) };
}
