import { InputError } from '../errors.js';
import type { Mesh } from '../geometry/types.js';

/** Of one object, by default. */
const MOST_TRIANGLES = 4_000_000;

export interface MeshOptions {
  /** How far the mesh may be from the true shape. It is held at samples, not proved. */
  chordTolerance: number;
  /** The tolerance is also to hold after moving each point up to this far along its normal, either way. */
  offset?: number;
  /** The indices of the faces to mesh. By default, all. */
  faces?: readonly number[];
  /** At least about this many cells across each span, even where it is flat, so that values at the points show detail. */
  cellsPerSpan?: number;
  /** An object that needs more is refused. */
  maxTriangles?: number;
}

export interface FaceMesh extends Mesh {
  /** Its index in the Brep, and 0 for a lone surface. */
  readonly face: number;
  /** The surface's own unit normals, turned the way of the face. */
  readonly normals: Float32Array;
  /** u and v of each point in turn. */
  readonly parameters: Float64Array;
}

export interface FaceFailure {
  face: number;
  reason: string;
}

/** Each face that was asked for is in one list or the other. */
export interface Tessellation {
  meshes: FaceMesh[];
  failures: FaceFailure[];
}

export interface Polyline {
  points: Float64Array;
  parameters: Float64Array;
}

export type UV = [u: number, v: number];

/** Stops one face. The others are still meshed. */
export class Unmeshable extends Error {}

/** The options of one object, checked. */
export class Fineness {
  readonly tolerance: number;
  readonly offset: number;
  readonly cellsPerSpan: number;
  readonly maxTriangles: number;

  constructor({ chordTolerance, offset = 0, cellsPerSpan = 0, maxTriangles = MOST_TRIANGLES }: MeshOptions) {
    if (!(chordTolerance > 0 && chordTolerance < Infinity)) {
      throw new InputError(`the chord tolerance must be greater than zero, not ${chordTolerance}`);
    }
    if (!Number.isFinite(offset)) throw new InputError(`the offset must be a length, not ${offset}`);
    this.tolerance = chordTolerance;
    this.offset = Math.abs(offset);
    this.cellsPerSpan = cellsPerSpan;
    this.maxTriangles = maxTriangles;
  }

  refuseAbove(count: number): void {
    if (count > this.maxTriangles) throw this.refusal(`needs more than ${this.maxTriangles} triangles`);
  }

  refusal(cause: string): InputError {
    return new InputError(`a chord tolerance of ${Number(this.tolerance.toPrecision(3))} ${cause}: give a larger one`);
  }
}
