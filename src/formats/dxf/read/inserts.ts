/** Where an INSERT puts its block. */
import { compose, fromColumns, translation } from '../../../geometry/transform.js';
import type { Point, Transform } from '../../../geometry/types.js';
import { AXES, scale } from '../../../geometry/vector.js';
import { readOcs } from '../ocs.js';
import type { Fields } from '../syntax/entity.js';

export const MOST_OBJECTS = 1_000_000;

/** One for each cell of its array, whose spacing turns with it and is not scaled. `base` is the block's base point. */
export function* placesOf(insert: Fields, base: Point): Generator<Transform> {
  const degrees = insert.number(50);
  const [cos, sin] = [Math.cos, Math.sin]
    .map((of) => of((degrees / 180) * Math.PI))
    .map((own) => (degrees % 90 ? own : Math.round(own) + 0));
  const frame = compose(readOcs(insert), fromColumns([cos, sin, 0], [0 - sin, cos, 0], AXES[2], insert.point(10)));
  // CAD systems take a scale of 0 for 1.
  const sizes = fromColumns(...AXES.map((axis, i) => scale(axis, insert.number(41 + i) || 1)), [0, 0, 0]);
  const block = compose(sizes, translation(scale(base, -1)));
  const steps = [insert.number(44), insert.number(45)];
  const [columns, rows] = steps.map((step, i) => (step ? Math.max(1, insert.number(70 + i)) : 1));
  if (columns * rows > MOST_OBJECTS) throw insert.file.fault(insert.indices[0] - 1, `the array has more than ${MOST_OBJECTS} cells`);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) {
      yield compose(frame, compose(translation([column * steps[0], row * steps[1], 0]), block));
    }
  }
}
