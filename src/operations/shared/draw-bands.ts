/** Draws a reduction's proved error, and interval nets, in the way that tolerance bands are drawn. */
import { InputError } from '../../errors.js';
import { isExact, isNet } from '../../geometry/domain.js';
import { greatestWidth } from '../../interval/net.js';
import { describeFailures } from '../../mesh/index.js';
import { withDrawings, withoutDrawings, type Drawing, type DrawingKind } from '../../model/drawings.js';
import { describeObject, type Model, type ModelObject } from '../../model/model.js';
import { placementStretch } from '../../model/placement.js';
import { formatBound, formatLength, plural } from '../../model/wording.js';
import type { Picture } from '../../tolerance/drawing/figure.js';
import { intervalPicture } from '../../tolerance/drawing/interval-picture.js';
import { DRAWING_SHARE, zonePicture } from '../../tolerance/drawing/picture.js';
import { subjectOf } from '../../tolerance/subject.js';

/** Triangles a limit: for the whole model, and the least and the most for one object. */
const BUDGET = { model: 400_000, least: 2000, most: 100_000 };

export interface Drawn {
  model: Model;
  /** What was drawn coarsely, or not at all. */
  notes: string[];
}

interface Job {
  owner: ModelObject;
  /** In the object's own coordinates. */
  width: number;
  label: string;
  draw(budget: number): Picture;
}

function drawAll(model: Model, kind: DrawingKind, replaced: ReadonlySet<string>, jobs: readonly Job[]): Drawn {
  const budget = Math.min(BUDGET.most, Math.max(BUDGET.least, BUDGET.model / jobs.length));
  const drawings: Drawing[] = [],
    notes: string[] = [],
    coarse: number[] = [];
  for (const { owner, width, label, draw } of jobs) {
    try {
      const { figures, tolerance, failures } = draw(budget);
      drawings.push({ owner, figures, label, block: owner.block });
      if (failures.length) notes.push(`The band of ${describeObject(owner)} is drawn in part: ${describeFailures(failures)}.`);
      if (tolerance > DRAWING_SHARE * width) coarse.push(tolerance);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      notes.push(`The band of ${describeObject(owner)} is not drawn: ${error.message}.`);
    }
  }
  if (coarse.length) {
    const worst = formatLength(
      coarse.reduce((most, tolerance) => Math.max(most, tolerance)),
      model.units,
      2,
    );
    notes.push(
      `The bands of ${plural(coarse.length, 'object')} are too thin to mesh to a twentieth of their width: ` +
        `the points are on the limits, and what lies between them strays by up to ${worst}.`,
    );
  }
  return {
    model: withDrawings(
      withoutDrawings(model, kind, (owner) => owner === undefined || replaced.has(owner)),
      kind,
      drawings,
    ),
    notes,
  };
}

/**
 * Draws what lies within its bound of each object, in place of any such band that it had. `bounds` are by object id, in each
 * object's own coordinates.
 */
export function drawErrorBands(model: Model, bounds: ReadonlyMap<string, number>): Drawn {
  const stretchOf = placementStretch(model);
  const jobs = model.objects.flatMap((owner): Job[] => {
    const { geometry } = owner,
      bound = bounds.get(owner.id) ?? 0;
    if (!(bound > 0) || !isExact(geometry)) return [];
    const draw = (budget: number): Picture => zonePicture(subjectOf(geometry), { profile: 'surface', width: 2 * bound }, undefined, budget);
    return [{ owner, width: 2 * bound, label: `± ${formatBound(bound * stretchOf(owner), model.units)}`, draw }];
  });
  return drawAll(model, 'error-band', new Set(bounds.keys()), jobs);
}

/** Draws the band that each object's interval net sweeps, in place of any that it had. Other objects are passed over. */
export function drawIntervalNets(model: Model, objects: readonly ModelObject[]): Drawn {
  const stretchOf = placementStretch(model);
  const jobs = objects.flatMap((owner): Job[] => {
    const { geometry } = owner;
    if (!isNet(geometry) || !greatestWidth(geometry)) return [];
    const width = greatestWidth(geometry);
    const label = `width ≤ ${formatBound(width * stretchOf(owner), model.units)}`;
    return [{ owner, width, label, draw: (budget) => intervalPicture(geometry, budget) }];
  });
  return drawAll(model, 'interval-net', new Set(objects.map(({ id }) => id)), jobs);
}
