/** Measured points: as `check` takes them, and as it hands them back. */
import { v5 } from 'uuid';
import { InputError } from '../errors.js';
import { transformPoints } from '../geometry/transform.js';
import { validateNumbers } from '../geometry/validate.js';
import { distinctPoints } from '../geometry/weld.js';
import { deviationColors } from './deviation-colors.js';
import { MEASURED_DRAWING } from './check-report.js';
import type { Model, ModelObject } from './model.js';
import { placements } from './placement.js';
import { DRAWING_KEY, isDrawing } from './records.js';
import type { Units } from './units.js';
import { plural } from './wording.js';

export const MOST_POINTS = 20_000_000;

export interface MeasuredPoints {
  /** x, y, z of each point in turn. */
  readonly points: Float64Array;
  /** If the file states them. */
  readonly units?: Units;
  /** A statement of units that was not understood. A check then stops, unless it is given the units. */
  readonly unitsDoubt?: string;
  /** Each point's line in a text file. */
  readonly lines?: Uint32Array;
  /** What the reader has to tell the user. */
  readonly notes?: readonly string[];
}

/** Rows of x, y and z; those numbers in one array; what `readPoints` returns; or a model with point clouds or meshes. */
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
  /** For a profile: the index in `parts` of what it is nearest to. */
  readonly nearest?: Uint32Array;
  readonly parts?: readonly { id: string; name?: string; face?: number }[];
}

export function refuseTooManyPoints(count: number): void {
  if (count > MOST_POINTS) throw new InputError(`it has more than ${MOST_POINTS} points, which is the limit`);
}

/** The points of its clouds and the vertices of its meshes, as placed. */
export function pointsOfModel(model: Model): MeasuredPoints {
  const found: Float64Array[] = [];
  const ignored = new Set<ModelObject>();
  let length = 0;
  for (const { object, transform } of placements(model)) {
    const { geometry } = object;
    if (isDrawing(object) || (geometry.type !== 'mesh' && geometry.type !== 'points')) ignored.add(object);
    else {
      found.push(transformPoints(transform, geometry.type === 'mesh' ? distinctPoints(geometry.points) : geometry.points));
      refuseTooManyPoints((length += found.at(-1)!.length) / 3);
    }
  }
  if (!length) {
    throw new InputError(
      'it has no points, point clouds or meshes, other than what tolband drew: the measured file comes after the nominal',
    );
  }
  const points = new Float64Array(length);
  found.reduce((at, some) => (points.set(some, at), at + some.length), 0);
  const skipped = ignored.size
    ? [`Left out of the measured model, as neither points nor meshes, or as tolband's drawings: ${plural(ignored.size, 'object')}.`]
    : [];
  return { points, ...(model.units !== 'none' && { units: model.units }), notes: [...(model.notes ?? []), ...skipped] };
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

export function toMeasuredPoints(measured: Measured): MeasuredPoints {
  const given = Array.isArray(measured)
    ? { points: pointsOfRows(measured) }
    : measured instanceof Float64Array
      ? { points: measured }
      : measured;
  const result = Array.isArray((given as Model | undefined)?.objects)
    ? pointsOfModel(given as Model)
    : (given as MeasuredPoints | undefined);
  if (!(result?.points instanceof Float64Array) || result.points.length % 3) {
    throw new InputError('the measured points must be rows of [x, y, z], or a Float64Array with three numbers a point');
  }
  if (!result.points.length) throw new InputError('there are no measured points');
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
