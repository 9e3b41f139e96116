/** Simulated measurements of the vase: no instrument took them. Its wall is made a little oval, and its base a little hollow. */
import { surfaceDomain } from '../../src/geometry/domain.js';
import { surfaceDerivatives } from '../../src/geometry/evaluate.js';
import type { Brep, Face, Point } from '../../src/geometry/types.js';
import { addScaled, cross, normalize } from '../../src/geometry/vector.js';
import { files as vaseFiles } from './vase.js';

const times = <T>(count: number, make: (i: number) => T): T[] => Array.from({ length: count }, (_, i) => make(i));

/** Evenly scattered in [0, 1), in three independent ways. */
const scatter = (i: number, way: number): number => (0.5 + i * [0.7548776662466927, 0.5698402909980532, Math.SQRT2][way]) % 1;

function measure({ surface, reversed }: Face, u: number, v: number, i: number): Point {
  const [point, du, dv] = surfaceDerivatives(surface, u, v, 1);
  const [x, y, z] = point;
  const oval = 0.06 * Math.cos(2 * Math.atan2(y, x)) * Math.sin((Math.PI * z) / 240);
  const hollow = z < 1e-9 ? -0.04 * (1 - (x * x + y * y) / 38 ** 2) : 0;
  return addScaled(point, normalize(cross(du, dv)), (reversed ? -1 : 1) * (oval + hollow + 0.016 * (scatter(i, 2) - 0.5)));
}

function table(what: string, points: readonly Point[]): string {
  return [
    `# Simulated, not measured: ${what}`,
    'x (mm),y (mm),z (mm)',
    ...points.map((point) => point.map((value) => value.toFixed(4)).join(',')),
    '',
  ].join('\n');
}

export async function files(): Promise<Record<string, string>> {
  const [wall, lip, inside, base] = ((await vaseFiles())['vase.3dm'].objects[0].geometry as Brep).faces;
  const over = (face: Face, count: number, v?: number): Point[] =>
    times(count, (i) => {
      const [a, b] = surfaceDomain(face.surface).map(([start, end], way) => start + (0.002 + 0.996 * scatter(i, way)) * (end - start));
      return measure(face, a, v ?? b, i);
    });
  const underside = times(200, (i) => {
    const [radius, angle] = [37 * Math.sqrt(scatter(i, 0)), 2 * Math.PI * scatter(i, 1)];
    return measure(base, radius * Math.cos(angle), radius * Math.sin(angle), i);
  });
  return {
    'vase-scan.csv': table('the wall, lip, inside and base of vase.3dm', [
      ...over(wall, 2200),
      ...over(lip, 200),
      ...over(inside, 400),
      ...underside,
    ]),
    'vase-ring.csv': table('a ring around the belly of vase.3dm', over(wall, 120, 0.3)),
  };
}
