import type { FileKind } from '../file-kinds.js';
import type { Brep, Color, Freeform, Mesh, Point, PointCloud, Transform } from '../geometry/types.js';
import type { Outline, Stored } from './stored.js';
import type { Units } from './units.js';

/** A placed copy of a block: of all the objects whose `block` is `instanceOf`. */
export interface Instance {
  readonly type: 'instance';
  readonly instanceOf: string;
  readonly transform: Transform;
}

/** Text that faces the viewer: a text dot in Rhino. */
export interface Label {
  readonly type: 'label';
  readonly point: Point;
  readonly text: string;
}

/** What tolband does not work on (SubD, a dimension, a light). It survives in the format that it came from. */
export interface Foreign {
  readonly type: 'foreign';
  /** Its kind in that format's own words. */
  readonly kind: string;
  /** Its display mesh. */
  readonly mesh?: Mesh;
  /** Set when it may be a curve or surface but could not be read: why. */
  readonly defect?: string;
}

export type Geometry = Freeform | Brep | Mesh | PointCloud | Instance | Label | Foreign;

/** Keys that begin with `tolband.` hold tolband's own records. */
export type UserText = Readonly<Record<string, string>>;

export interface ModelObject {
  /** Unique in its model. */
  readonly id: string;
  readonly geometry: Geometry;
  readonly name?: string;
  /** A layer's path. */
  readonly layer?: string;
  /** Absent if it takes its layer's colour. */
  readonly color?: Color;
  /** From 0 to 1. Absent if opaque. */
  readonly opacity?: number;
  readonly hidden?: boolean;
  /** The id of the block that it is part of. It then appears only through that block's instances. */
  readonly block?: string;
  readonly userText?: UserText;
  /** Fields of a model JSON object that tolband does not know, to be written back. */
  readonly extra?: Readonly<Record<string, unknown>>;
}

export interface Layer {
  /** Its name after its parents' names, joined by `::`. */
  readonly path: string;
  readonly color?: Color;
  readonly hidden?: boolean;
}

export interface Block {
  readonly id: string;
  readonly name?: string;
}

/** What a reader keeps so that the writer of the same format can pass through all that the model does not hold. */
export interface Origin {
  readonly format: FileKind;
  /** What only that format holds ("2 materials"), which a writer of another format reports as dropped. */
  readonly exclusive: readonly string[];
  /** Where the model's tolerance came from, for a command that takes its default from it. */
  readonly toleranceNote?: string;
  /** Of an exchange file, by object id. */
  readonly stored?: ReadonlyMap<string, Stored>;
  /** Its products, placements and units, down to those objects. */
  outline?(): Outline;
  /** Geometry that the file has or names and the model lacks, as in "2 linked blocks". */
  readonly unread?: readonly string[];
  /** How many annotations of each kind the file has, besides the model's objects. */
  readonly annotations?: Readonly<Record<string, number>>;
  /** Where its structure had to be guessed, so that another system may read it in another way. */
  readonly doubt?: string;
}

/** Never changed in place. Operations return a copy that shares what they left alone, `origin` included. Z is up. */
export interface Model {
  readonly units: Units;
  /** The file's own absolute tolerance, if it has one. */
  readonly tolerance?: number;
  /** Likewise its angle tolerance, in degrees. It is 1° if absent. */
  readonly angleTolerance?: number;
  readonly objects: readonly ModelObject[];
  /** A layer that an object names and that is missing here is made on writing. */
  readonly layers?: readonly Layer[];
  readonly blocks?: readonly Block[];
  readonly userText?: UserText;
  /** What the reader has to tell the user. Reports repeat it. */
  readonly notes?: readonly string[];
  readonly origin?: Origin;
}

/** Names an object in a message. */
export function describeObject({ id, name }: Pick<ModelObject, 'id' | 'name'>): string {
  return name ? `object ${JSON.stringify(name)} (${id})` : `object ${id}`;
}

export function storedOf({ origin }: Model, { id, geometry }: ModelObject): Stored | undefined {
  const stored = origin?.stored?.get(id);
  return stored?.geometry === geometry ? stored : undefined;
}
