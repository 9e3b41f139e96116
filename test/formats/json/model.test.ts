import { readFileSync, readdirSync } from 'node:fs';
import { Ajv } from 'ajv';
import { describe, expect, it } from 'vitest';
import { parseModel, stringifyModel } from '../../../src/formats/json/index.js';
import { hardArc, hardSurface } from '../../support/hard-shapes.js';
import { modelOf, quintic, sheetOf, wavyPatch } from '../../support/plain-shapes.js';

const curve = {
  id: 'a',
  name: '龙骨',
  type: 'curve',
  degree: 2,
  points: [
    [1, 0, 0],
    [1, 1, 0],
    [0, 1, 0],
  ],
};
const textOf = (objects, rest = {}) => JSON.stringify({ format: 'tolband', version: 1, units: 'mm', objects, ...rest });

it('reads back every kind of object exactly', () => {
  const options = { seed: 2, decades: 6, offset: 1e6, knots: 'unclamped' };
  const arc = hardArc(options);
  const mesh = {
    type: 'mesh',
    points: Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0.1),
    triangles: Uint32Array.of(0, 1, 2),
    colors: new Uint8Array(9).fill(7),
  };
  const model = modelOf(
    {
      surface: {
        geometry: hardSurface(options, [2, 4]),
        name: 'n',
        layer: 'a::b',
        color: [1, 2, 3],
        opacity: 0.5,
        hidden: true,
        block: 'k',
        userText: { x: '"\n' },
      },
      triangle: { type: 'triangle', degree: 1, points: mesh.points, weights: Float64Array.of(1, 2, 3), radii: mesh.points },
      poly: {
        type: 'polycurve',
        segments: [
          { curve: arc, range: arc.domain },
          { curve: quintic, range: [1, 0.5] },
        ],
        breaks: Float64Array.of(0, 1, 3),
      },
      revolution: {
        type: 'revolution',
        profile: quintic,
        axis: [
          [0, 0, 0],
          [0, 0, 1],
        ],
        angles: [0, 1],
        domain: [2, 3],
        transposed: true,
      },
      sum: { type: 'sum', curves: [arc, quintic], offset: [1, 2, 3] },
      brep: sheetOf(wavyPatch(2, 2)),
      mesh,
      cloud: { type: 'points', points: mesh.points },
      label: { type: 'label', point: [0, 0, 1], text: '⌓' },
      instance: { type: 'instance', instanceOf: 'k', transform: [1, 0, 0, 5, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1] },
      subd: { type: 'foreign', kind: 'SubD' },
    },
    { tolerance: 0.01, layers: [{ path: 'a::b', color: [0, 0, 0] }], blocks: [{ id: 'k', name: 'K' }], userText: { y: 'z' } },
  );
  const { origin, ...read } = parseModel(stringifyModel(model));
  expect(read).toEqual(model);
  expect(origin.exclusive).toEqual([]);
});

it('takes a net without knots as one Bézier piece, and passes unknown fields through', () => {
  const written = JSON.parse(stringifyModel(parseModel(textOf([{ ...curve, partNumber: { a: [7] } }], { author: 'yard' }))));
  expect(written).toMatchObject({ author: 'yard', objects: [{ knots: [0, 0, 0, 1, 1, 1], partNumber: { a: [7] } }] });
});

it.each([
  ['a byte-order mark', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['units in words', (text) => text.replace('"mm"', '"Millimeters"')],
])('reads a file saved with %s', (_, save) => expect(parseModel(save(textOf([curve])))).toEqual(parseModel(textOf([curve]))));

describe('refuses, with the object and the cause', () => {
  const surface = {
    id: 's',
    type: 'surface',
    degree: [1, 1],
    points: [
      [
        [0, 0, 0],
        [0, 1, 0],
      ],
      [
        [1, 0, 0],
        [1, 1, 1],
      ],
    ],
  };
  it.each([
    [{ knots: [0, 0, 1, 0.5, 1, 1] }, /^object "龙骨" \(a\): the knots decrease/],
    [{ knots: [0, 0, 1, 1] }, /has 4 knots, and 3 points of degree 2 need 6/],
    [{ knots: [1, 1, 1, 1, 1, 1] }, /repeated more than 3 times/],
    [{ weights: [1, 0, 1] }, /weights\[1\] must be > 0/],
    [{ weights: [1, 1] }, /2 weights for 3 control points/],
    [{ degree: 1e9 }, /degree must be <= 64/],
    [{ degree: 3 }, /degree 3 needs 4 points, not 3/],
    [
      {
        points: [
          [0, 0, 0],
          [NaN, 0, 0],
          [1, 1, 1],
        ],
      },
      /points\[1\]\[0\] must be number/,
    ],
    [
      {
        points: [
          [0, 0, 0],
          [1e300, 0, 0],
          [1, 1, 1],
        ],
      },
      /a coordinate is 1e\+300/,
    ],
    [{ type: 'spline' }, /unknown type "spline"/],
    [
      {
        degree: 1,
        knots: [0, 0, 1, 1, 2, 2],
        points: [
          [0, 0, 0],
          [1, 0, 0],
          [1, 1, 0],
          [2, 1, 0],
        ],
      },
      /broken in two at the knot 1/,
    ],
    [{ ...surface, points: [surface.points[0], [[1, 0, 0]]] }, /points\[1\] has 1 entries, and needs 2/],
    [{ ...surface, weights: [[1, 1, 1], [1]] }, /weights\[0\] has 3 entries/],
  ])('%j', (change, message) => expect(() => parseModel(textOf([{ ...curve, ...change }]))).toThrow(message));

  it.each([
    ['  ', /empty/],
    [textOf([curve]).slice(0, -9), /truncated/],
    ['{\n"a": 1,\n}', /not valid JSON on line 3/],
    ['[1]', /not a tolband model/],
    [textOf([], { version: 2 }), /version 2 .* upgrade/],
    [textOf([curve, curve]), /two objects have the id "a"/],
    [textOf([], { units: 'cubits' }), /units must be one of/],
    [textOf([], { deep: 0 }).replace('"deep":0', `"deep":${'['.repeat(1e5)}${']'.repeat(1e5)}`), /nested/],
    [Buffer.from([0x7b, 0x22, 0xc1, 0xfa, 0x22, 0x7d]), /save it as UTF-8/],
  ])('a whole file: case %#', (text, message) => expect(() => parseModel(text)).toThrow(message));
});

it('every schema is valid JSON Schema', () => {
  const ajv = new Ajv({ strict: false });
  const folder = new URL('../../../schemas/', import.meta.url);
  for (const name of readdirSync(folder)) {
    expect(ajv.validateSchema(JSON.parse(readFileSync(new URL(name, folder), 'utf8'))), name).toBe(true);
  }
});
