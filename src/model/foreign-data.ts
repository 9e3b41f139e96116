import type { Mesh } from '../geometry/types.js';
import type { Foreign } from './model.js';

export interface ForeignData {
  bytes: Uint8Array;
  /** Of a SubD: its control net, which is what it becomes in a Rhino 5 file. */
  controlNet?(): Mesh | undefined;
}

/** What a file held for an object that tolband does not understand, so that `verify` can tell whether it has changed. */
export const foreignData = new WeakMap<Foreign, ForeignData>();
