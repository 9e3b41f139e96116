import { parseModel } from '../../../src/index.js';
import { fileOf, pillow } from './kittycad-files.js';
import { readJson } from './support.js';

export const modelOf = (objects, rest = {}) => parseModel(JSON.stringify({ format: 'tolband', version: 1, units: 'mm', objects, ...rest }));

export const quintic = (id, rest = {}) => ({
  id,
  type: 'curve',
  degree: 5,
  points: [
    [0, 0, 0],
    [10, 30, 0],
    [20, -20, 5],
    [30, 25, 0],
    [40, -10, 0],
    [50, 0, 10],
  ],
  ...rest,
});

export const patch = (id, rest = {}, shift = 0) => ({
  id,
  type: 'surface',
  degree: [4, 1],
  ...rest,
  points: [0, 9, -4, 7, 0].map((z, i) => [0, 20].map((y) => [shift + 10 * i, shift + y, z])),
});

export const corner = (id, rest = {}) => ({
  id,
  type: 'mesh',
  points: [
    [0, 0, 0],
    [6, 0, 0],
    [0, 6, 0],
    [0, 0, 6],
  ],
  triangles: [
    [0, 2, 1],
    [0, 1, 3],
    [0, 3, 2],
    [1, 2, 3],
  ],
  ...rest,
});

export const instance = (id, instanceOf, rows, rest = {}) => ({
  id,
  type: 'instance',
  instanceOf,
  transform: [...rows.flat(), 0, 0, 0, 1],
  ...rest,
});

/** A trimmed solid, one unit wide. */
export const solid = async () => (await readJson(fileOf(pillow()))).objects[0].geometry;

/** One of everything, with blocks in blocks. */
export const everything = () =>
  modelOf(
    [
      quintic('curve', { name: 'Rail 轨', layer: 'Frame::Rails', userText: { part: 'A-1' } }),
      patch('patch', { color: [255, 128, 0], opacity: 0.25 }),
      { id: 'arc', type: 'arc', centre: [1, 2, 3], xAxis: [1, 0, 0], yAxis: [0, 0, 1], radius: 0.1, angles: [0, 2], domain: [5, 6] },
      {
        id: 'net',
        type: 'triangle',
        degree: 1,
        points: [
          [
            [0, 0, 0],
            [0, 1, 0],
          ],
          [[1, 0, 0]],
        ],
        radii: [
          [
            [1, 1, 1],
            [0, 0, 0],
          ],
          [[0, 0, 0.5]],
        ],
      },
      corner('mesh', {
        colors: [
          [255, 0, 0],
          [0, 128, 0],
          [0, 0, 255],
          [10, 10, 10],
        ],
      }),
      {
        id: 'cloud',
        type: 'points',
        points: [
          [0.1, 0.2, 0.3],
          [1 / 3, 5, 6],
        ],
        colors: [
          [1, 2, 3],
          [4, 5, 6],
        ],
      },
      { id: 'label', type: 'label', point: [100, 200, 300], text: '⌓ 0.2 | A' },
      { id: 'light', type: 'foreign', kind: 'Light' },
      quintic('hidden', { hidden: true }),
      quintic('switched off', { layer: 'Off::Below' }),
      patch('member', { block: 'inner' }),
      quintic('unused', { block: 'spare' }),
      instance(
        'nested',
        'inner',
        [
          [0, -1, 0, 0],
          [1, 0, 0, 5],
          [0, 0, 1, 0],
        ],
        { block: 'outer' },
      ),
      instance(
        'mirrored',
        'outer',
        [
          [-2, 0, 0, 100],
          [0, 2, 0, 0],
          [0, 0, 2, 0],
        ],
        { name: 'Left' },
      ),
      instance('sheared', 'outer', [
        [1, 0.5, 0, 0],
        [0, 1, 0, 80],
        [0.2, 0, 3, 0],
      ]),
    ],
    {
      tolerance: 0.01,
      userText: { author: 'Yard 7' },
      layers: [{ path: 'Frame' }, { path: 'Frame::Rails', color: [0, 0, 255] }, { path: 'Off', hidden: true }, { path: 'Off::Below' }],
      blocks: [{ id: 'inner', name: 'Panel' }, { id: 'outer' }, { id: 'spare' }],
    },
  );

/** What a round trip has to keep. */
export const contentOf = ({ origin, notes, ...content }) => content;
