/** The boundary as curves in the fitted surface's parameters. */
import { curvePoint, surfacePoint } from '../../geometry/evaluate.js';
import { fitCubics } from '../../geometry/trimming/fitting.js';
import type { NurbsCurve, NurbsSurface, Point } from '../../geometry/types.js';
import { distance, mix } from '../../geometry/vector.js';
import { groupBy } from '../../groups.js';
import { firstPoint, lastPoint, withEnds } from '../boundary/edge.js';
import { around, type Piece } from '../rim/stations.js';
import { footOn, type Pin, type Sheet } from './sheet.js';

/** A trim runs forwards, so along a piece that runs backwards its parameter is the negative of the curve's. */
export const senseOf = ({ range }: Piece): number => Math.sign(range[1] - range[0]);

const PINS_A_SPAN = 16;

function trimOf(surface: NurbsSurface, piece: Piece, pins: readonly Pin[], accuracy: number): NurbsCurve {
  const ts = pins.map(({ t }) => senseOf(piece) * t);
  const path = (t: number): Point => {
    const i = Math.max(
      1,
      ts.findIndex((other) => other >= t),
    );
    const guess = mix(pins[i - 1].uv, pins[i].uv, (t - ts[i - 1]) / (ts[i] - ts[i - 1]) || 0);
    return footOn(surface, curvePoint(piece.curve, senseOf(piece) * t), guess);
  };
  const apart = (a: Point, b: Point): number => distance(surfacePoint(surface, a[0], a[1]), surfacePoint(surface, b[0], b[1]));
  const stride = surface.degree[0] === 1 && piece.curve.type === 'curve' && piece.curve.points.length === 6 ? Infinity : PINS_A_SPAN;
  return fitCubics(path, [...new Set(ts.filter((_, i) => i % stride === 0 || i + 1 === ts.length))], apart, accuracy);
}

/** One for each piece, at its curve's own parameters, loop by loop. Each ends exactly where the next starts. */
export function trimsOf({ surface, pins }: Sheet, accuracy: number): NurbsCurve[][] {
  return pins.map((loop) => {
    const trims = [...groupBy(loop, ({ piece }) => [piece])].map(([piece, own]) => trimOf(surface, piece, own, accuracy));
    const joints = trims.map((trim, i) => mix(lastPoint(trim), firstPoint(around(trims, i)), 0.5));
    return trims.map((trim, i) => withEnds(trim, around(joints, i, -1), joints[i]));
  });
}
