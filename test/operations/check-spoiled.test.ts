/** Blocks and sheets, measured well or spoiled by construction, go from a table's text to a verdict. */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readPoints } from '../../src/formats/points/index.js';
import { withBands } from '../../src/model/bands.js';
import { check } from '../../src/operations/check/index.js';
import { BOTTOM, RIGHT, TOP, blockOf, probe } from '../support/blocks.js';
import { seededRandom } from '../support/random.js';

const RUNS = Number(process.env.SPOILED_RUNS ?? 12);
const between = (low, high) => fc.integer({ min: 0, max: 1000 }).map((step) => low + ((high - low) * step) / 1000);

const parts = fc.record({
  size: fc.tuple(between(60, 150), between(30, 55), fc.oneof(between(0.8, 3), between(8, 25))),
  width: between(0.1, 0.6),
  bands: fc.constantFrom('all', 'top', 'loose elsewhere'),
  scanned: fc.constantFrom([TOP], [TOP, BOTTOM], [0, 1, 2, 3, 4, 5]),
  directions: fc.boolean(),
  fit: fc.constantFrom(undefined, undefined, 'minimax', 'least-squares'),
  seed: fc.nat(),
});

function nominalOf({ size, width, bands }) {
  const band = (zone, faces?) => ({ id: `b${zone}`, units: 'mm', callout: { profile: 'surface', width: zone }, faces, nets: [] });
  const all = { all: [band(width)], top: [band(width, [TOP])], 'loose elsewhere': [band(width, [TOP]), band(2)] }[bands];
  return { units: 'mm', objects: [withBands({ id: 'part', geometry: blockOf(size) }, all)] };
}

function measure({ size, width, scanned, seed }, trueSize = size) {
  const random = seededRandom(seed);
  return probe(trueSize, scanned, 5, () => 0.4 * width * (random() - 0.5));
}

/** A check that stops has passed nothing. */
async function verdictOf(part, probings, header = 'x,y,z', cellsOf = ({ point }) => point) {
  const rows = probings.map((probing) =>
    [...cellsOf(probing), ...(part.directions ? probing.normal : [])].map((value) => value.toFixed(8)),
  );
  const text = [`${header}${part.directions ? ',i,j,k' : ''}`, ...rows].join('\n');
  try {
    return (await check(nominalOf(part), await readPoints(Buffer.from(text), 'scan.csv'), { fit: part.fit })).report.verdict;
  } catch (error) {
    if (error.name !== 'InputError') throw error;
    return error.message;
  }
}

/** In the middle of the top, where no fit can take it out. */
function dented(probings, depth) {
  const at = probings.findIndex(({ face }) => face === TOP) + 12;
  return probings.map((probing, i) => ({
    ...probing,
    nominal: probing.point,
    point: probing.point.with(2, probing.point[2] - (i === at ? depth : 0)),
  }));
}

const forAll = (...args) => fc.assert(fc.asyncProperty(parts, ...args), { numRuns: RUNS });

it('passes good parts', () =>
  forAll(async (part) => {
    const shift = part.fit ? [0.3, -0.2, 0.25] : [0, 0, 0];
    expect(await verdictOf(part, measure(part), undefined, ({ point }) => point.map((value, c) => value + shift[c]))).toBe('pass');
  }));

it('passes no scan in the wrong units', () =>
  forAll(fc.constantFrom(1e-3, 1 / 25.4, 0.1, 1 / 304.8, 25.4, 1e3), async (part, factor) => {
    expect(await verdictOf(part, measure(part), undefined, ({ point }) => point.map((value) => value * factor))).not.toBe('pass');
  }));

it('passes no dent', () =>
  forAll(between(0, 1), async (part, share) => {
    // With no direction, a point in the zone of the far side, among others there, cannot be told from those.
    const isFarSideSeen = !part.directions && (part.scanned.length > 1 || part.size[2] > 3);
    const deepest = isFarSideSeen ? Math.min(4, 0.7 * part.size[2]) : 1.5 * part.size[2];
    const depth = 1.5 * part.width + share * (deepest - 1.5 * part.width);
    fc.pre(deepest > 1.5 * part.width);
    expect(await verdictOf(part, dented(measure(part), depth))).not.toBe('pass');
  }));

it('passes no short edge', () =>
  forAll(between(2.5, 8), between(0.1, 1.5), async (given, short, width) => {
    const part = { ...given, width, bands: 'all', scanned: [0, RIGHT, 2, 3, BOTTOM, TOP] };
    const probings = measure({ ...part, width: 0.1 }, part.size.with(0, part.size[0] - short));
    expect(await verdictOf(part, probings)).not.toBe('pass');
  }));

it('passes no table by its nominal columns, or by swapped ones', () =>
  forAll(
    fc.constantFrom('ACTL X', 'X meas', 'AX', 'X2', 'Xist', 'X_m', 'real x', 'dX', 'X dev', 'U', 'swapped'),
    fc.boolean(),
    async (part, name, isFirst) => {
      const probings = dented(measure(part), -2 * part.width);
      // A block's mirror image is the same block, so only its place can tell.
      if (name === 'swapped') {
        return void expect(await verdictOf({ ...part, fit: undefined }, probings, isFirst ? 'y,x,z' : 'z,y,x')).not.toBe('pass');
      }
      const names = name === 'U' ? 'U,V,W' : ['X', 'Y', 'Z'].map((axis) => name.replace(/x/i, axis));
      const inOrder = (plain, other) => (isFirst ? [other, plain] : [plain, other]).flat();
      const cellsOf = ({ point, nominal }) => inOrder(nominal, name.includes('d') ? point.map((value, c) => value - nominal[c]) : point);
      expect(await verdictOf(part, probings, inOrder('X,Y,Z', names).join(), cellsOf)).not.toBe('pass');
    },
  ));
