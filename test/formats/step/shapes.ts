/** Models to write, each with its exact volume or area. */
import { bezierCurve } from '../../../src/geometry/spline/net.js';
import { ball, cube, insideOut, joined } from '../../bands/shapes.js';
import { arc, polyline, revolve, sphere, torus, TURN } from '../../mesh/shapes.js';
import { polygon, prism, roundHole } from '../../support/prism.js';

const { PI } = Math;
const chain = (...curves) => ({
  type: 'polycurve',
  segments: curves.map((curve) => ({ curve, range: curve.domain ?? [0, 1] })),
  breaks: Float64Array.from([...curves.keys(), curves.length]),
});
export const hook = chain(polyline([5, -4, 0], [5, 0, 0]), arc([3, 0, 0], 2, [0, PI]));
export const curvedHook = chain(
  bezierCurve([
    [5, -4, 0],
    [6, -2, 0],
    [5, 0, 0],
  ]),
  hook.segments[1].curve,
);
const sum = (...curves) => ({ type: 'sum', curves, offset: [1, 2, 3] });
const rod = polyline([0, 0, 0], [0, 0, 4]);
const bullet = bezierCurve([0, 1, 2, 3, 4, 5].map((k) => [3, 0, k ** 2 / 5]));

/** The shape, an entity that it must become, and its measures. */
export const SHAPES = {
  cube: [cube(2, [1e3, 0, 0]), 'PLANE', { volume: 64 }],
  'inside-out cube': [insideOut(cube(2)), 'MANIFOLD_SOLID_BREP', { volume: 64 }],
  'hollow cube': [joined(insideOut(cube(1)), cube(2)), 'BREP_WITH_VOIDS', { volume: 56 }],
  'two cubes': [joined(cube(1), cube(1, [5, 0, 0])), 'MANIFOLD_SOLID_BREP', { volume: 16 }],
  ball: [ball(3), 'SPHERICAL_SURFACE', { volume: 36 * PI }],
  'drilled plate': [
    prism(
      [
        polygon([
          [0, 0],
          [8, 0],
          [8, 6],
          [0, 6],
        ]),
        roundHole([4, 3], 2),
      ],
      2,
    ),
    'FACE_BOUND',
    { volume: 96 - 8 * PI },
  ],
  'transposed sphere': [{ ...sphere(3, [1, 2, 3]), transposed: true }, 'SPHERICAL_SURFACE', { volume: 36 * PI }],
  torus: [torus(5, 2), 'TOROIDAL_SURFACE', { volume: 40 * PI ** 2 }],
  cone: [revolve(polyline([3, 0, 0], [0, 0, 4])), 'CONICAL_SURFACE', { area: 15 * PI }],
  'part of a cylinder': [{ ...revolve(polyline([0, 3, 4], [0, 3, 0])), angles: [1, 3] }, 'CYLINDRICAL_SURFACE', { area: 24 }],
  disc: [revolve(polyline([0, 0, 1], [3, 0, 1])), 'SURFACE_OF_REVOLUTION', { area: 9 * PI }],
  'bulging ring': [
    revolve(arc([1, 0, 0], 2, [-PI / 2, PI / 2], [1, 0, 0], [0, 0, 1])),
    'SURFACE_OF_REVOLUTION',
    { area: 4 * PI * (PI + 4) },
  ],
  'quintic profile': [revolve(bullet), 'SURFACE_OF_REVOLUTION', { area: 30 * PI }],
  'drawn circle': [sum(rod, arc([0, 0, 0], 3, [0, TURN])), 'CYLINDRICAL_SURFACE', { area: 24 * PI }],
  'drawn hook': [sum(hook, rod), 'B_SPLINE_SURFACE', { area: 16 + 8 * PI }],
};

export const instance = (id, instanceOf, rows, block?) => ({
  id,
  block,
  geometry: { type: 'instance', instanceOf, transform: [...rows.flat(), 0, 0, 0, 1] },
});

/** A ball of radius 3 and a cube of side 2, placed turned, mirrored, doubled, stretched, and twice more inside a block. */
export const BLOCKS = {
  units: 'mm',
  tolerance: 0.01,
  blocks: [{ id: 'kit', name: 'kit' }, { id: 'pair' }],
  objects: [
    { id: 'ball', block: 'kit', geometry: ball(3) },
    { id: 'cube', block: 'kit', name: 'die', geometry: cube(1, [6, 0, 0]) },
    instance('turned', 'kit', [
      [0.6, -0.8, 0, 20],
      [0.8, 0.6, 0, 0],
      [0, 0, 1, 0],
    ]),
    instance('mirrored', 'kit', [
      [-1, 0, 0, 50],
      [0, 1, 0, 0],
      [0, 0, 1, 0],
    ]),
    instance('doubled', 'kit', [
      [2, 0, 0, 0],
      [0, 2, 0, 40],
      [0, 0, 2, 0],
    ]),
    instance('stretched', 'kit', [
      [1, 0, 0, 0],
      [0, 3, 0, 80],
      [0, 0, 1, 0],
    ]),
    instance(
      'left',
      'kit',
      [
        [1, 0, 0, 0],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
      ],
      'pair',
    ),
    instance(
      'right',
      'kit',
      [
        [1, 0, 0, 0],
        [0, -1, 0, 10],
        [0, 0, 1, 0],
      ],
      'pair',
    ),
    instance('both', 'pair', [
      [1, 0, 0, 0],
      [0, 1, 0, 0],
      [0, 0, -1, 30],
    ]),
  ],
};
export const BLOCKS_VOLUME = (36 * PI + 8) * (1 + 1 + 8 + 3 + 2);
