import { expect, it } from 'vitest';
import { selectObjects } from '../../src/model/selection.js';
import { resolveLength } from '../../src/model/units.js';
import { formatBound } from '../../src/model/wording.js';
import { modelOf, quintic } from '../support/plain-shapes.js';

it.each([
  [0.01, 0.01],
  ['0.01', 0.01],
  [' 1e-2 MM ', 0.01],
  ['5um', 0.005],
  ['5 µm', 0.005],
  ['0.001in', 0.0254],
  ['.1 inches', 2.54],
  ['０.５ｍｍ', 0.5],
  ['−2cm', -20],
])('the length %j is %d mm', (text, value) => expect(resolveLength(text, 'mm', 'it')).toBeCloseTo(value, 12));

it.each([
  ['', /not a length/],
  ['0x10', /not a length/],
  ['1e999', /not a length/],
  ['0,01', /decimal point/],
  ['2 parsnips', /not a unit/],
])('the length %j is refused', (text, message) => expect(() => resolveLength(text, 'mm', 'it')).toThrow(message));

it('a unit needs a model with units', () => expect(() => resolveLength('1mm', 'none', 'it')).toThrow(/has no units/));

it.each([
  [0.0012301, '0.00124 mm'],
  [0.25, '0.25 mm'],
  [9.991e-9, '1e-8 mm'],
  [0, '0 mm'],
])('the bound %d is printed rounded up', (value, text) => expect(formatBound(value, 'mm')).toBe(text));

it('selects by layer with its sublayers, by name and by id, in any letter case', () => {
  const model = modelOf({ a: { geometry: quintic, layer: 'Hull::Lines' }, b: { geometry: quintic, layer: 'Hulls', name: 'Keel' } });
  const ids = (selection) => selectObjects(model, selection).map(({ id }) => id);
  expect([{}, { layer: ['hull'] }, { layer: ['LINES'] }, { name: ['keel'] }, { id: ['b', 'A'] }].map(ids)).toEqual([
    ['a', 'b'],
    ['a'],
    ['a'],
    ['b'],
    ['b', 'a'],
  ]);
  expect(() => ids({ layer: ['deck'] })).toThrow('no object has the layer "deck": the model has "Hull::Lines", "Hulls"');
});
