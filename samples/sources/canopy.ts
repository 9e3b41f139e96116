/** Boundaries for `tolband fill`: a canopy on three arches, an opening in a roof, and the rows of a sphere's octant. */
import { bezierCurve, surfaceSpans } from '../../src/geometry/spline/net.js';
import type { Arc, NurbsSurface, Point } from '../../src/geometry/types.js';
import { add, addScaled, distance, normalize, scale, subtract } from '../../src/geometry/vector.js';
import { sideCurve } from '../../src/harmonic/patch.js';
import type { Model, ModelObject } from '../../src/model/model.js';

/** The arc from one foot to the other whose crown is `rise` from their middle. */
export function archBetween(from: Point, to: Point, rise: Point): Arc {
  const [half, height] = [distance(from, to) / 2, Math.hypot(...rise)];
  const radius = (half ** 2 + height ** 2) / (2 * height);
  const angle = 2 * Math.atan2(height, half);
  const centre = addScaled(scale(add(from, to), 0.5), normalize(rise), height - radius);
  const [xAxis, yAxis] = [normalize(rise), normalize(subtract(to, from))];
  return { type: 'arc', centre, xAxis, yAxis, radius, angles: [-angle, angle], domain: [0, 2 * angle * radius] };
}

/** Three arches of 4 m, leaning outwards, on feet 8 m from the centre. */
export function canopy(): Model {
  const outwards = (turns: number, reach: number, z: number): Point => [
    reach * Math.cos(2 * Math.PI * turns),
    reach * Math.sin(2 * Math.PI * turns),
    z,
  ];
  const feet = [0, 1, 2].map((i) => outwards(i / 3, 8, 0));
  const arches = feet.map((foot, i): ModelObject => ({
    id: `arch-${i + 1}`,
    name: `arch ${i + 1}`,
    layer: 'Arches',
    geometry: archBetween(foot, feet[(i + 1) % 3], outwards((i + 0.5) / 3, 1, 4)),
  }));
  return { units: 'm', tolerance: 0.001, layers: [{ path: 'Arches', color: [160, 60, 30] }], objects: arches };
}

/** A bicubic roof of three by three panels, without the middle one. */
export function roof(): Model {
  const knots = Float64Array.of(0, 0, 0, 0, 1, 2, 3, 3, 3, 3);
  const places = [0, 1, 3, 6, 8, 9];
  const points = places.flatMap((x) => places.flatMap((y) => [x, y, 3 + (x * (9 - x)) / 10 + (y * (9 - y)) / 16 + (x * y) / 80]));
  const whole: NurbsSurface = { type: 'surface', degree: [3, 3], knots: [knots, knots], points: Float64Array.from(points) };
  const panels = surfaceSpans(whole).flat();
  const edges = ['south', 'east', 'north', 'west'].map((name, side): ModelObject => ({
    id: name,
    name,
    layer: 'Opening',
    geometry: sideCurve(panels[4], side),
  }));
  const around = panels.map((geometry, i): ModelObject => ({ id: `panel-${i + 1}`, layer: 'Roof', geometry })).toSpliced(4, 1);
  return { units: 'm', tolerance: 0.001, objects: [...around, ...edges] };
}

/** Two edges and their second rows, from the quartic octant of Farin, Piper and Worsey (1987). */
export function octant(): Model {
  const [root2, root3] = [Math.SQRT2, Math.sqrt(3)];
  const [a, b, c] = [(root3 - 1) / root3, (root3 + 1) / (2 * root3), 1 - ((5 - root2) * (7 - root3)) / 46];
  const [corner, next, middle, inner] = [4 * root3 * (root3 - 1), 3 * root2, 4, Math.sqrt(2 / 3) * (3 + 2 * root2 - root3)];
  const edge: Point[] = [
    [0, 1, 0],
    [0, 1, a],
    [0, b, b],
    [0, a, 1],
    [0, 0, 1],
  ];
  const row: Point[] = [
    [a, 1, 0],
    [c, 1, c],
    [c, c, 1],
    [a, 0, 1],
  ];
  const objects = [false, true].flatMap((mirrored, i): ModelObject[] => {
    const place = (points: Point[]): Point[] => points.map(([x, y, z]) => (mirrored ? [z, y, x] : [x, y, z]));
    return [
      { id: `edge-${i + 1}`, layer: 'Edges', geometry: bezierCurve(place(edge), [corner, next, middle, next, corner]) },
      { id: `row-${i + 1}`, layer: 'Rows', geometry: bezierCurve(place(row), [next, inner, inner, next]) },
    ];
  });
  return { units: 'none', objects };
}

export async function files(): Promise<Record<string, Model | string>> {
  return { 'canopy.3dm': canopy(), 'roof.json': roof(), 'second-rows.json': octant() };
}
