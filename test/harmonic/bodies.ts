/** Solids to cut holes in. */
import { polygon, prism, roundHole } from '../support/prism.js';

export const bodyOf = (geometry) => ({ units: 'mm', tolerance: 0.001, objects: [{ id: 'body', geometry }] });
export const without = (brep, ...faces) => ({ ...brep, faces: brep.faces.filter((_, i) => !faces.includes(i)) });

export const SQUARE = [
  [0, 0],
  [20, 0],
  [20, 20],
  [0, 20],
];

/** A block of 20 × 20 × 10 with one edge rounded to a radius of 4, about x = 16, y = 4. Its bottom and top are faces 5 and 6. */
export const ROUNDED = prism(
  [
    polygon([
      [0, 0],
      [16, 0],
      [20, 4],
      [20, 20],
      [0, 20],
    ]).with(1, {
      points: [
        [16, 0],
        [20, 0],
        [20, 4],
      ],
      weights: [1, Math.SQRT1_2, 1],
    }),
  ],
  10,
);
export const FILLET = 1;

/** The same block with no fillet, and a bore of radius 3. Its top is face 9. */
export const BORED = prism([polygon(SQUARE), roundHole([10, 10], 3)], 10);
