/** Parameters and steps that several components share. */
import type { Model, Outcome, Report } from '../../../src/index.js';
import { LIMITS } from '../../../src/limits.js';
import { LIMIT_KEY } from '../../../src/model/bands.js';
import { isDrawing } from '../../../src/model/records.js';
import type { Document } from '../component.js';
import type { Shape } from '../values.js';

export const geometry = (description: string) => ({ kind: 'Geometry', nickname: 'G', description, access: 'tree' }) as const;
export const length = (nickname: string, description: string) =>
  ({ kind: 'Number', nickname, description, default: 0, minimum: 0 }) as const;
export const figure = (nickname: string, description: string) => ({ kind: 'Number', nickname, description }) as const;
export const toggle = (nickname: string, description: string) => ({ kind: 'Boolean', nickname, description, default: false }) as const;
export const shapes = (nickname: string, description: string) => ({ kind: 'Geometry', nickname, description, access: 'list' }) as const;

export const DEGREE = {
  kind: 'Integer',
  nickname: 'D',
  description: 'The highest degree in the result',
  default: 3,
  minimum: 1,
  maximum: LIMITS.degree,
} as const;
export const ANGLE = {
  kind: 'Number',
  nickname: 'A',
  description:
    "In degrees: the most that a normal or a tangent may turn. 0 takes half the document's angle tolerance, and −1 sets no limit",
  default: 0,
} as const;
export const TURN = figure('A', 'Proved, in degrees: no normal or tangent has turned further. −1 if that is not known');

export const angleOption = (input: number): number | false | undefined => (input < 0 ? false : input || undefined);

export const PROFILE = { kind: 'Number', nickname: 'W', description: 'The width of the zone', default: 0.1, minimum: 0 } as const;
export const UZ = {
  kind: 'Number',
  nickname: 'Z',
  description: "Where the zone's centre lies (ISO UZ). Positive is out of the material",
  default: 0,
} as const;
export const REPORT = { kind: 'Text', nickname: 'J', description: 'The full report, as JSON' } as const;

/** Objects are named by their place in the list, from 0. */
export function modelOf(list: readonly Shape[], { units, tolerance, angleTolerance }: Document): Model {
  return { units, tolerance, angleTolerance, objects: list.map((shape, i) => ({ id: String(i), geometry: shape.geometry })) };
}

/** Shows an outcome's reasons and notes on the component. */
export async function told<O extends Outcome<Report>>(document: Document, running: Promise<O>): Promise<O> {
  const outcome = await running;
  const { objects, notes } = outcome.report;
  for (const { id, status, reason } of objects) {
    if (reason && status !== 'unchanged') {
      document[status === 'failed' ? 'fail' : 'warn'](objects.length > 1 ? `item ${id}: ${reason}` : reason);
    }
  }
  for (const note of notes) document.warn(note);
  return outcome;
}

/** What was drawn, but for labels, which Hops cannot carry. */
export function drawingsOf({ objects }: Model, take: (limit: string | undefined) => boolean = () => true): Shape[] {
  return objects.filter((object) => isDrawing(object) && object.geometry.type !== 'label' && take(object.userText![LIMIT_KEY]));
}
