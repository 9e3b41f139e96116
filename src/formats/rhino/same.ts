import { isDeepStrictEqual } from 'node:util';

/** Identity answers at once for what an operation left alone. A model that was copied, or decoded twice, needs the full comparison. */
export const same = (a: unknown, b: unknown): boolean => a === b || isDeepStrictEqual(a, b);
