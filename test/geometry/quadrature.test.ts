import { expect, it } from 'vitest';
import { gaussLegendre } from '../../src/geometry/quadrature.js';

const integral = ({ nodes, weights }, power) => nodes.reduce((sum, t, i) => sum + weights[i] * t ** power, 0);

it.each([1, 2, 3, 8, 31, 200])('integrates every power below twice the count, with %i nodes', (count) => {
  const rule = gaussLegendre(count);
  for (let power = 0; power < 2 * count; power++) expect(Math.abs(integral(rule, power) * (power + 1) - 1)).toBeLessThan(1e-13);
  expect(rule.nodes.every((t, i) => t > (rule.nodes[i - 1] ?? 0) && t < 1)).toBe(true);
});

it('has the closed form for three nodes', () => {
  const { nodes, weights } = gaussLegendre(3);
  [0.5 - Math.sqrt(0.15), 0.5, 0.5 + Math.sqrt(0.15)].forEach((t, i) => expect(nodes[i]).toBeCloseTo(t, 15));
  [5, 8, 5].forEach((share, i) => expect(weights[i]).toBeCloseTo(share / 18, 15));
});
