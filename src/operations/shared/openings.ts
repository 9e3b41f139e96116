/** The holes of a model's Breps, numbered alike for `inspect` and `fill`. */
import type { Point } from '../../geometry/types.js';
import { findOpenings, type Opening } from '../../harmonic/holes/find.js';
import type { Model, ModelObject } from '../../model/model.js';
import { isDrawing } from '../../model/records.js';
import { defaultTolerance } from './settings.js';

export interface OpeningRow {
  /** From 1, through the whole model: first the holes, then the borders of sheets. */
  number: number;
  edges: number;
  length: number;
  /** Of its box. */
  centre: Point;
  /** How many loops it has inside its outer one. */
  islands?: number;
}

export type NumberedOpening = Opening & { row: OpeningRow };

export interface Openings {
  openings: NumberedOpening[];
  /** How many naked edges are in no closed loop. */
  loose: number;
}

export const fileTolerance = (model: Model): number => model.tolerance ?? 4 * defaultTolerance(model).tolerance;

/** For each Brep that is valid. */
export function openingsOf(model: Model): Map<ModelObject, Openings> {
  const found = model.objects.flatMap((object) => {
    const { geometry } = object;
    return geometry.type === 'brep' && !geometry.defect && !isDrawing(object)
      ? { object, ...findOpenings(geometry, fileTolerance(model)) }
      : [];
  });
  const all = found.flatMap(({ openings }) => openings).sort((a, b) => Number(a.border) - Number(b.border));
  const numbers = new Map(all.map((opening, i) => [opening, i + 1]));
  const numbered = (opening: Opening): NumberedOpening => {
    const { loops, length, centre } = opening;
    const islands = loops.length - 1;
    return {
      ...opening,
      row: { number: numbers.get(opening)!, edges: loops.flat().length, length, centre, ...(islands > 0 && { islands }) },
    };
  };
  return new Map(found.map(({ object, openings, loose }) => [object, { openings: openings.map(numbered), loose }]));
}
