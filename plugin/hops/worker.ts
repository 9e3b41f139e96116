/** Everything that costs time runs here, off the thread that answers requests. */
import workerpool from 'workerpool';
import { InputError } from '../../src/errors.js';
import { Refusal, errorReply, type Reply } from './refusal.js';
import { describe, solve } from './solve.js';
import { processFile } from './whole-file.js';

/** Bad input is an answer. Any other error is thrown on, so that the pool replaces a worker that it may have damaged. */
function replying<Args extends unknown[]>(job: (...args: Args) => Promise<object>): (...args: Args) => Promise<Reply> {
  return async (...args) => {
    try {
      return { status: 200, body: JSON.stringify(await job(...args)) };
    } catch (error) {
      if (error instanceof InputError || error instanceof Refusal) return errorReply(error);
      throw error;
    }
  };
}

workerpool.worker({ solve: replying(solve), describe: replying(describe), processFile: replying(processFile) });
