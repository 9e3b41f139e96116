/** Objects as an exchange file stores them. Its splines can be replaced and compared one by one, with no face trimmed. */
import type { Mending } from '../geometry/exchange/mending.js';
import type { Body, Carrier, Path, Sweep } from '../geometry/exchange/types.js';
import type { NurbsCurve, NurbsSurface, Transform } from '../geometry/types.js';

/** The kind of the foreign object that stands for a file which this one refers to. */
export const EXTERNAL_FILE = 'external file';

/** The surface in whose parameters a curve lies. */
export interface ParameterSpace {
  readonly carrier: Carrier;
  /** The id of the spline that is that surface, or its profile. */
  readonly spline?: string;
  /** Radians in one unit of an angular parameter. */
  readonly angleUnit: number;
}

/** Objects that share a spline share this. */
export interface StoredSpline {
  /** In its file: `#42`. */
  readonly id: string;
  readonly geometry: NurbsCurve | NurbsSurface;
  /** The surfaces that are swept from it, with undefined for one that cannot be read. */
  readonly sweeps?: readonly (Sweep | undefined)[];
  /** Of a curve in (u, v). */
  readonly on?: ParameterSpace;
  /** Why it must stay as it is. */
  readonly fixed?: string;
  /** Proved: how far it has moved in space since it was read, in its own units. */
  readonly moved?: number;
}

/** Entities, each as its name and a text that leaves out names, numbering and the splines' data. */
export type Outline = Iterable<readonly [name: string, text: string]>;

export interface Stored {
  /** What stands for it in the model. Once an object has other geometry, this record is not its own any more. */
  readonly geometry: object;
  readonly splines: readonly StoredSpline[];
  readonly faces: number;
  readonly edges: number;
  /** The widest that the file states for it, in the model's units, or 0. A reader may close any narrower gap. */
  readonly uncertainty: number;
  /** What of it is missing or untrimmed in `geometry`. */
  readonly fault?: string;
  /** Of an object that tolband converted: the id of its source, and what was done to that on the way. */
  readonly source?: { readonly id: string; readonly transform?: Transform; readonly mending?: Mending };
  /** The entities that give it shape. */
  outline(): Outline;
  /** As it was read. Undefined unless it is made only of what tolband writes, which leaves a reader no choices. */
  exact(): Body | Path | undefined;
}
