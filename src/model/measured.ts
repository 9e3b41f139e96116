/** Measured points: as `check` takes them, and as it hands them back. */
import { v5 } from 'uuid';
import { InputError } from '../errors.js';
import { isExact } from '../geometry/domain.js';
import { determinant, transformPoints } from '../geometry/transform.js';
import { validateNumbers } from '../geometry/validate.js';
import { weldedMesh } from '../geometry/weld.js';
import { deviationColors } from './deviation-colors.js';
import { MEASURED_DRAWING } from './check-report.js';
import { looksDrawn } from './drawings.js';
import type { Model, ModelObject } from './model.js';
import { placements } from './placement.js';
import { DRAWING_KEY } from './records.js';
import type { Units } from './units.js';
import { plural } from './wording.js';

export const MOST_POINTS = 20_000_000;

export interface MeasuredPoints {
  /** x, y, z of each point in turn. */
  readonly points: Float64Array;
  /** Three numbers a point: the surface's normal or the probe's direction, of any length. Zero or NaN where it has none. */
  readonly normals?: Float32Array;
  /** Three point indices a triangle, if the points are a mesh's. */
  readonly triangles?: Uint32Array;
  /** The model that they came from, if it has curves or faces as well. There may then be no points. */
  readonly model?: Model;
  /** Its file's name, for messages. */
  readonly file?: string;
  /** The axis, from 0, that the file has no column for. */
  readonly missingAxis?: number;
  /** The file's own column of deviations, or one whose name does not rule that out, and the largest size in it. */
  readonly statedDeviation?: { column: string; largest: number; isNamed: boolean };
  /** If the file states them. */
  readonly units?: Units;
  /** A statement of units that was not understood. A check then stops, unless it is given the units. */
  readonly unitsDoubt?: string;
  /** Each point's line in a text file. */
  readonly lines?: Uint32Array;
  /** What the reader has to tell the user. */
  readonly notes?: readonly string[];
}

/** Rows of x, y and z; those numbers in one array; what `readPoints` returns; or a model. */
export type Measured = readonly (readonly number[])[] | Float64Array | MeasuredPoints | Model;

/** What was found for each point, in the report's units. */
export interface Deviations {
  /** After any best fit. */
  readonly points: Float64Array;
  readonly lines?: Uint32Array;
  readonly deviations: Float64Array;
  /** The lower and upper limit of each point's zone in turn: of several, the one that it fits worst. NaN if it has none. */
  readonly limits: Float64Array;
  /** Its place in that zone, from −1 at the lower limit to 1 at the upper. */
  readonly places: Float64Array;
  /** For each point, 0, or its value in `SET_ASIDE`. */
  readonly aside?: Uint8Array;
  /** For a profile: the index in `parts` of what it is nearest to. */
  readonly nearest?: Uint32Array;
  readonly parts?: readonly { id: string; name?: string; face?: number }[];
}

/** Why a point was set aside. */
export const SET_ASIDE = { outlier: 1, overhang: 2 } as const;

export function refuseTooManyPoints(count: number): void {
  if (count > MOST_POINTS) throw new InputError(`it has more than ${MOST_POINTS} points, which is the limit`);
}

/** The points of its clouds and the triangles of its meshes, as placed. */
export function pointsOfModel(model: Model): MeasuredPoints {
  const found: { points: Float64Array; triangles: Uint32Array; start: number }[] = [];
  const ignored = new Set<ModelObject>();
  let [length, corners, hasShapes] = [0, 0, false];
  for (const { object, transform, instances } of placements(model)) {
    const { geometry } = object;
    if ([object, ...instances].some(looksDrawn)) ignored.add(object);
    else if (isExact(geometry)) hasShapes = true;
    else if (geometry.type !== 'mesh' && geometry.type !== 'points') ignored.add(object);
    else {
      const { points, triangles } = geometry.type === 'mesh' ? weldedMesh(geometry) : { ...geometry, triangles: new Uint32Array() };
      // A mirror turns the triangles over.
      if (determinant(transform) < 0) triangles.reverse();
      found.push({ points: transformPoints(transform, points), triangles, start: length });
      corners += triangles.length;
      refuseTooManyPoints((length += points.length) / 3);
    }
  }
  if (!length && !hasShapes) {
    throw new InputError('it has no points, meshes, faces or curves, other than what tolband drew');
  }
  const [points, triangles] = [new Float64Array(length), new Uint32Array(corners)];
  corners = 0;
  for (const part of found) {
    points.set(part.points, part.start);
    for (const index of part.triangles) triangles[corners++] = index + part.start / 3;
  }
  const skipped = ignored.size
    ? [`Left out of the measured model, as having no shape to measure, or as tolband's drawings: ${plural(ignored.size, 'object')}.`]
    : [];
  return {
    points,
    triangles,
    ...(hasShapes && { model }),
    ...(model.units !== 'none' && { units: model.units }),
    notes: [...(model.notes ?? []), ...skipped],
  };
}

function pointsOfRows(rows: readonly (readonly number[])[]): Float64Array {
  const points = new Float64Array(3 * rows.length);
  rows.forEach((row, i) => {
    if (!Array.isArray(row) || row.length < 2 || row.length > 3 || row.some((value) => typeof value !== 'number')) {
      throw new InputError(`measured point ${i} must be [x, y, z] or [x, y], in numbers`);
    }
    points.set(row, 3 * i);
  });
  return points;
}

function largestOf(indices: Uint32Array): number {
  let most = -1;
  for (let at = 0; at < indices.length; at++) if (indices[at] > most) most = indices[at];
  return most;
}

export function toMeasuredPoints(measured: Measured): MeasuredPoints {
  const given = Array.isArray(measured)
    ? { points: pointsOfRows(measured), ...(measured.some((row) => row.length === 2) && { missingAxis: 2 }) }
    : measured instanceof Float64Array
      ? { points: measured }
      : measured;
  const result = Array.isArray((given as Model | undefined)?.objects)
    ? pointsOfModel(given as Model)
    : (given as MeasuredPoints | undefined);
  if (!(result?.points instanceof Float64Array) || result.points.length % 3) {
    throw new InputError('the measured points must be rows of [x, y, z], or a Float64Array with three numbers a point');
  }
  if (!result.points.length && !result.model) throw new InputError('there are no measured points');
  if (result.normals && result.normals.length !== result.points.length) throw new InputError('the normals must be three numbers a point');
  if (result.triangles && (result.triangles.length % 3 || 3 * largestOf(result.triangles) >= result.points.length)) {
    throw new InputError('the triangles must be three indices of points each');
  }
  refuseTooManyPoints(result.points.length / 3);
  validateNumbers(result.points, 'a measured coordinate');
  return result;
}

/** The model with the points as a coloured cloud, in place of any that an earlier check added. */
export function withMeasuredCloud(model: Model, { points, places }: Pick<Deviations, 'points' | 'places'>): Model {
  const objects = model.objects.filter(({ userText }) => userText?.[DRAWING_KEY] !== MEASURED_DRAWING);
  const taken = new Set(objects.map(({ id }) => id));
  let id = v5('tolband:measured', v5.URL);
  while (taken.has(id)) id = v5(id, v5.URL);
  const cloud: ModelObject = {
    id,
    name: 'measured points',
    layer: 'tolband::measured',
    userText: { [DRAWING_KEY]: MEASURED_DRAWING },
    geometry: { type: 'points', points, colors: deviationColors(places) },
  };
  return { ...model, objects: [...objects, cloud] };
}
