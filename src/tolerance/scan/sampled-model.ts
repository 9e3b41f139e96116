/** A model as points that lie on its true faces, edges and curves, for comparing it with another whatever their parametrisations. */
import { isCurve } from '../../geometry/domain.js';
import type { Point } from '../../geometry/types.js';
import { AXES, addScaled, subtract } from '../../geometry/vector.js';
import { memoized } from '../../memoized.js';
import { Nominal, partCount, type Body, type Finder } from '../nearest/nominal.js';

/** About so many on all the faces, and on all the curves. Every nearly flat piece gets a few, so a detailed model has more. */
const ON_FACES = 20_000;
const ON_CURVES = 4_000;

const MOST_CLIMBING_STEPS = 200;

export interface Sample {
  part: number;
  point: Point;
}

export class SampledModel {
  /** On its curves, or on its faces. */
  readonly finderOf = memoized((curves: boolean): Finder => this.nominal.among((part) => this.areCurves[part] === curves));
  private readonly areCurves: boolean[];
  private readonly spacingOf = memoized((curves: boolean): number => {
    const extent = this.partsOf(curves).reduce((sum, part) => sum + this.nominal.extentOf(part), 0);
    return Math.max(curves ? extent / ON_CURVES : Math.sqrt(extent / ON_FACES), this.nominal.sizeOf() / 2000);
  });

  constructor(
    bodies: readonly Body[],
    private readonly nominal = new Nominal(bodies),
  ) {
    this.areCurves = bodies.flatMap(({ geometry }) => new Array<boolean>(partCount(geometry)).fill(isCurve(geometry)));
  }

  private partsOf(curves: boolean): number[] {
    return [...this.areCurves.keys()].filter((part) => this.areCurves[part] === curves);
  }

  samples(curves: boolean): Sample[] {
    return this.partsOf(curves).flatMap((part) => this.nominal.samplesOf(part, this.spacingOf(curves)).map((point) => ({ part, point })));
  }

  /** The point of the same part, near this one, at which the score has a local maximum: a pattern search. */
  climb({ part, point }: Sample, scoreOf: (point: Point) => number): Point {
    const spacing = this.spacingOf(this.areCurves[part]);
    let [best, most] = [point, scoreOf(point)];
    for (let step = spacing / 2, steps = 0; step > spacing / 1000 && steps < MOST_CLIMBING_STEPS; steps++) {
      const from = best;
      for (const aside of AXES.flatMap((axis) => [addScaled(from, axis, step), addScaled(from, axis, -step)])) {
        const tried = subtract(aside, this.nominal.nearestOn(part, ...aside).away);
        const score = scoreOf(tried);
        if (score > most * (1 + 1e-9) + 1e-9) [best, most] = [tried, score];
      }
      if (best === from) step /= 2;
    }
    return best;
  }
}
