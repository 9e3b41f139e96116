/** The tolerance cannot be met for this one shape. The message is the reason that the report gives. */
export class Unreachable extends Error {
  override readonly name = 'Unreachable';
}
