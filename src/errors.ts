/** A fault in what the user gave: a file, an object or an option. Its message is shown as it is, with no stack trace. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** The tolerance cannot be met for this one shape. The message is the reason that the report gives. */
export class Unreachable extends Error {
  override readonly name = 'Unreachable';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Puts the place (a file, an object) in front of an input error's message. Other errors pass unchanged. */
export function located(place: string, error: unknown): unknown {
  return error instanceof InputError ? new InputError(`${place}: ${error.message}`) : error;
}

/** Does a synchronous job, and names the place in an input error that it throws. */
export function within<T>(place: string, job: () => T): T {
  try {
    return job();
  } catch (error) {
    throw located(place, error);
  }
}
