/** Figures and faults of a trimmed patch's inside, by quadrature and by sampling. None is a bound. */
import { surfaceBreaks } from '../../geometry/domain.js';
import { surfacePoint } from '../../geometry/evaluate.js';
import { between, evenly } from '../../geometry/range.js';
import type { NurbsSurface, Point } from '../../geometry/types.js';
import { dot } from '../../geometry/vector.js';
import { crossesItself, insideAt, insideNodes, type Polygons } from './region.js';
import { normalAt, type Sheet } from './sheet.js';
import { bendAt, wantedTrace, type Bend, type Energy } from './step.js';

export interface Survey {
  area: number;
  maxMeanCurvature: number;
  /** The root of the energy. */
  residual: number;
  /** Spread over the patch. */
  points: Point[];
}

const SAMPLES_A_SPAN = 3;
const SAMPLES_A_SIDE = 24;
/** Normals this far apart at neighbouring samples have turned over, or all but: the cosine of 60°. */
const TURNED = 0.5;

/** Where the boundary crosses itself, or the normal turns over along a line of constant u or v. */
export function findFolds(surface: NurbsSurface, polygons: Polygons, tolerance: number): Point[] {
  const crossing = crossesItself(polygons, tolerance);
  const folds = crossing ? [crossing] : [];
  const lines = surfaceBreaks(surface).map((breaks) => {
    const count = Math.max(SAMPLES_A_SPAN, Math.ceil(SAMPLES_A_SIDE / breaks.length));
    return breaks.slice(1).flatMap((end, i) => Array.from({ length: count }, (_, k) => between(breaks[i], end, (k + 0.5) / count)));
  });
  for (const d of [0, 1]) {
    for (const value of lines[d]) {
      for (const [low, high] of insideAt(polygons, d, value)) {
        const uvs = [low, ...lines[1 - d].filter((x) => x > low && x < high), high].map((x): Point => (d ? [x, value, 0] : [value, x, 0]));
        const normals = uvs.map((uv) => normalAt(surface, uv));
        folds.push(...uvs.filter((_, i) => i && !(dot(normals[i], normals[i - 1]) > TURNED)));
      }
    }
  }
  return folds.map(([u, v]) => surfacePoint(surface, u, v));
}

/** `corners` are the values of u at which the polygons have kinks. */
export function surveyOf(sheet: Sheet, polygons: Polygons, corners: readonly number[], energy: Energy): Survey {
  const { surface } = sheet;
  const us = surfaceBreaks(surface)[0];
  const nodes = insideNodes(surface, polygons, 3, [...corners, ...evenly([us[0], us.at(-1)!], 48)]).flat(2);
  const samples = nodes.map((node) => bendAt(surface, node)).filter(({ density }) => density > 0);
  const integral = (f: (bend: Bend) => number): number => samples.reduce((sum, bend) => sum + bend.weight * bend.density * f(bend), 0);
  const wanted = wantedTrace(sheet, energy, samples);
  const integrand = ({ u, v, parts }: Bend): number =>
    energy === 'thin-plate' ? parts.reduce((sum, { value }) => sum + value ** 2 / 2, 0) : (parts[0].value - wanted(u, v)) ** 2 / 4;
  return {
    area: integral(() => 1),
    maxMeanCurvature: samples.reduce((most, { parts }) => Math.max(most, Math.abs(parts[0].value) / 2), 0),
    residual: Math.sqrt(integral(integrand)),
    points: samples.filter((_, i) => i % Math.ceil(samples.length / 400) === 0).map(({ point }) => point),
  };
}
