import { describe, expect, it } from 'vitest';
import { bezierNet, bezierTriangle } from '../../src/geometry/bezier/shape.js';
import { evaluateInterval, subdivideInterval } from '../../src/interval/net.js';
import { bezierCurve } from '../../src/geometry/spline/net.js';
import { enclose } from '../../src/operations/enclose.js';
import { escapes, largestGap, parametersOn, throughCorners } from '../support/interval-nets.js';
import { seededRandom } from '../support/random.js';

const STEPS = Array.from({ length: 65 }, (_, i) => i / 64);
const WAVE = [0, 1, -1, 1, 0, 0.5];
const row = (x, heights = WAVE) => heights.map((z, y) => [x, y, z]);
const ruled = (...rows) => bezierNet({ type: 'surface', degrees: [1, 5] }, [], { points: Float64Array.from(rows.flat(2)) });
const WILD = ruled(row(1), row(2, [20, -20, 20, -20, 9, -3]));

/** Encloses with kept edges. `boxes(i, u, v)` gives the box there of every net of source i that has one. */
async function kept(sources, tolerance) {
  const objects = sources.map((geometry, i) => ({ id: `s${i}`, geometry }));
  const { model, report } = await enclose({ units: 'mm', objects }, { degree: 3, keep: 'edges', tolerance });
  const parts = report.objects.map(({ nets }) =>
    nets.map(({ id, corners }) => ({ corners, net: model.objects.find((o) => o.id === id).geometry })),
  );
  report.objects.forEach(({ width }, i) => {
    expect(width).toBeLessThanOrEqual(tolerance ?? Infinity);
    const { net, corners } = parts[i].at(-1);
    expect(escapes(sources[i], net, parametersOn(net, seededRandom(3), 3), corners && throughCorners(corners))).toEqual([]);
  });
  const boxes = (i, u, v) =>
    parts[i].flatMap(({ net, corners }) => {
      if (!corners) return [evaluateInterval(net, u, v).flat()];
      const [[a, b], [c, d], [x, y]] = [...corners.slice(0, 2), [u, v]].map(([p, q]) => [p - corners[2][0], q - corners[2][1]]);
      const [s, t] = [(x * d - c * y) / (a * d - b * c), (a * y - b * x) / (a * d - b * c)];
      return s >= 0 && t >= 0 && s + t <= 1 ? [evaluateInterval(net, s, t).flat()] : [];
    });
  return { boxes, parts, notes: report.notes };
}

const spread = (boxes) => Math.max(...boxes.map((box) => largestGap(box, boxes[0])));

describe('kept edges under a tolerance', () => {
  it('meet along a strip of patches that run either way, though only the last needs cuts', async () => {
    const { boxes, notes } = await kept([ruled(row(-1), row(0)), ruled(row(0).reverse(), row(1).reverse()), WILD], 0.1);
    for (const t of STEPS) {
      expect(spread([...boxes(0, 1, t), ...boxes(1, 0, 1 - t)])).toBeLessThan(1e-7);
      expect(spread([...boxes(1, 1, 1 - t), ...boxes(2, 0, t)])).toBeLessThan(1e-7);
    }
    expect(notes).toEqual([]);
  });

  it('meet between a triangle and a patch', async () => {
    const triangle = bezierTriangle(WAVE.map((_, i) => row(1 - i, i ? WAVE.slice(i).fill(0) : WAVE)));
    const { boxes } = await kept([triangle, WILD], 0.3);
    for (const t of STEPS) expect(spread([...boxes(0, 0, t), ...boxes(1, 0, t)])).toBeLessThan(1e-7);
  });

  it('meet between the parts of one triangle', async () => {
    const height = (i, j) => (i === 6 ? 30 : i === 5 && j ? -20 : i === 4 && j === 2 ? 10 : 0);
    const triangle = bezierTriangle([0, 1, 2, 3, 4, 5, 6].map((i) => Array.from({ length: 7 - i }, (_, j) => [i, j, height(i, j)])));
    const { boxes, parts } = await kept([triangle], 0.05);
    expect(parts[0].length).toBeGreaterThan(4);
    for (let i = 0; i <= 32; i++) for (let j = 0; i + j <= 32; j++) expect(spread(boxes(0, i / 32, j / 32))).toBeLessThan(1e-7);
  });

  it('meet round a turn', async () => {
    const turned = (...points) => ({
      type: 'revolution',
      profile: bezierCurve(points),
      axis: [
        [0, 0, 0],
        [0, 0, 1],
      ],
      angles: [0, 2 * Math.PI],
      domain: [0, 1],
      transposed: false,
    });
    const { boxes } = await kept([turned([1, 0, -1], [1, 0, 0]), turned([1, 0, 0], [30, 0, 1])], 0.05);
    for (const t of STEPS) expect(spread([...boxes(0, t, 1), ...boxes(1, t, 0)])).toBeLessThan(1e-7);
  });

  it('are noted where a border is shared with other spans', async () => {
    const [half] = subdivideInterval(WILD);
    expect((await kept([ruled(row(0), row(1)), half])).notes).toEqual([expect.stringMatching(/2 surfaces need not meet/)]);
  });
});
