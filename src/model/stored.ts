/** Objects as an exchange file stores them. Its splines can be replaced and compared one by one, with no face trimmed. */
import type { Mending } from '../geometry/exchange/mending.js';
import type { Body, LooseFaces, Parametrised, Path, Sweep } from '../geometry/exchange/types.js';
import type { NurbsCurve, NurbsSurface, Transform } from '../geometry/types.js';

/** The kind of the foreign object that stands for a file which this one refers to. */
export const EXTERNAL_FILE = 'external file';

/** And of one for a spline that has no control points. */
export const FIT_SPLINE = 'fit-point spline';

/** The surface in whose parameters a curve lies. */
export interface ParameterSpace extends Parametrised {
  /** The id of the spline that is that surface, or its profile. */
  readonly spline?: string;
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
  /** The most by which the matrices between it and its object multiply a length, and an angle. Neither is below 1. */
  readonly placing?: { readonly stretch: number; readonly distortion: number };
  /** Whether its first control point must stay exactly. */
  readonly keepsStart?: boolean;
  /** Why it must stay as it is. */
  readonly fixed?: string;
  /** Proved: how far it has moved in space since it was read, in its object's units. */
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
  /** Of a curve that nothing else is built on, so that a chain of arcs may take its place. */
  readonly isLoose?: boolean;
  /** Whether that has happened: `geometry` is then the chain, for the writer to put in. */
  readonly isReplaced?: boolean;
  /** How far `geometry` may be from the curve that the file defines, which had to be computed. */
  readonly rounding?: number;
  /** The entities that give it shape. */
  outline(): Outline;
  /** As it was read. Undefined unless it is made only of what tolband writes, which leaves a reader no choices. */
  exact(): Body | LooseFaces | Path | undefined;
}

export const hasLostStart = ({ keepsStart, geometry }: StoredSpline, other: NurbsCurve | NurbsSurface): boolean =>
  !!keepsStart &&
  ([0, 1, 2].some((c) => geometry.points[c] !== other.points[c]) || other.type !== 'curve' || other.knots[0] !== other.knots[other.degree]);
