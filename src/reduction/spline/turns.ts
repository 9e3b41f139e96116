/** A trial's sampled angles, as the distances that would call for the same knots. */
import { knotBreaks } from '../../geometry/spline/bspline.js';
import type { Allocator } from '../../geometry/scratch.js';
import type { Point, Range } from '../../geometry/types.js';
import { pointAt } from '../../geometry/vector.js';
import { Normals } from '../../proof/angle/normals.js';
import type { Region } from '../../proof/angle/region.js';
import { WEIGHT_RATIO } from '../../proof/angle/search.js';
import { asTensor } from '../../proof/difference.js';
import type { SplineForm } from '../../proof/spline-form.js';
import { Layout, type Axis } from './layout.js';
import { fitRows } from './least-squares.js';
import { probesOf } from './probes.js';
import { sourceOf, type Problem } from './problem.js';
import { sampleSource, transposeSource, type Basis, type Source } from './source.js';
import { Sites, applyStencil, basisStencil, type Stencil } from './stencil.js';
import type { Trial } from './trial.js';

/** Where a cubic's slope is furthest off, and the middle. */
const CUBIC_SHARES = [0.21, 0.5, 0.79];

/** Beside an end, where the normal may be about to vanish, and beside a knot at which the slope may be furthest off. */
const END_SHARES = [0.002, 0.04];
const KNOT_SHARES = [0.01];

/** An angle below this share of the target moves no knot, so it is not worth asking whether it counts. */
const NEGLIGIBLE = 0.02;

/** Where one direction is sampled. */
interface Stations {
  readonly places: number[];
  /** The span that holds each. */
  readonly spans: number[];
  /** A value and a derivative for each. */
  readonly sites: Sites;
}

/** Probes join in only where they are denser than a span's own samples. */
function stationsOf({ degree, knots }: Basis, probes: Float64Array, witnesses: readonly number[]): Stations {
  const breaks = knotBreaks(degree, knots);
  const shares = degree === 3 ? CUBIC_SHARES : Array.from({ length: degree + 1 }, (_, k) => (k + 0.5) / (degree + 1));
  const { places, spans, sites }: Stations = { places: [], spans: [], sites: new Sites() };
  for (let span = 0, knot = 0, probe = 0, witness = 0; span + 1 < breaks.length; span++) {
    const [from, to] = [breaks[span], breaks[span + 1]];
    const own = shares.map((share) => from + share * (to - from));
    while (knots[knot + 1] <= from) knot++;
    const beside = (isEnd: boolean, isSharp: boolean): number[] => (isEnd ? END_SHARES : isSharp || degree < 3 ? KNOT_SHARES : []);
    for (const share of beside(!span, knots[knot + 1 - degree] === from)) own.push(from + share * (to - from));
    for (const share of beside(span + 2 === breaks.length, knots[knot + degree] === to)) own.push(to - share * (to - from));
    const firstProbe = probe;
    while (probes[probe] < to) probe++;
    if (probe - firstProbe > shares.length) for (let k = firstProbe; k < probe; k++) own.push(probes[k]);
    while (witnesses[witness] <= to) own.push(witnesses[witness++]);
    for (const t of own.sort((a, b) => a - b)) {
      places.push(t);
      spans.push(span);
      sites.add(t, degree && 1, t === to);
    }
  }
  return { places, spans, sites };
}

const CURVE_STATIONS: Stations = { places: [0], spans: [0], sites: new Sites() };
CURVE_STATIONS.sites.add(0);

/** The source's, the fit's, and between them that of the source fitted along u alone. */
const normals = new Float64Array(9);

/** Writes the unit normal, or tangent, at a station, and returns its length before that. `row` is the numbers in a row of samples. */
function readNormal(samples: Float64Array, at: number, row: number, to: number): number {
  let x = samples[at + row],
    y = samples[at + row + 1],
    z = samples[at + row + 2];
  if (row > 3) {
    [x, y, z] = [
      y * samples[at + 5] - z * samples[at + 4],
      z * samples[at + 3] - x * samples[at + 5],
      x * samples[at + 4] - y * samples[at + 3],
    ];
  }
  const length = Math.sqrt(x * x + y * y + z * z);
  normals[to] = x / (length || 1);
  normals[to + 1] = y / (length || 1);
  normals[to + 2] = z / (length || 1);
  return length;
}

const chord = (a: number, b: number): number =>
  Math.sqrt((normals[a] - normals[b]) ** 2 + (normals[a + 1] - normals[b + 1]) ** 2 + (normals[a + 2] - normals[b + 2]) ** 2);

const around = (places: readonly number[], i: number): Range => [places[Math.max(0, i - 1)], places[Math.min(places.length - 1, i + 1)]];

export class TurnSampler {
  private readonly origin: Point;
  private readonly whole: Source;
  private readonly normals: Normals;
  /** The prover may take a rational source's normal to be this many times as long as it is. */
  private readonly doubt: number;
  private readonly probes: Float64Array[];
  private readonly witnesses: number[][] = [[], []];

  constructor(
    form: SplineForm,
    private readonly problem: Problem,
    private readonly region: Region | undefined,
    /** As a chord of the unit sphere. */
    public target: number,
  ) {
    this.origin = pointAt(form.net.points, 0);
    this.whole = sourceOf(asTensor(form.net), this.origin);
    this.normals = new Normals(form);
    this.doubt = form.net.weights ? WEIGHT_RATIO ** (form.net.type === 'curve' ? 2 : 4) : 1;
    const [u, v] = this.whole.bases;
    this.probes = [probesOf(this.whole), ...(form.net.type === 'curve' ? [] : [probesOf(transposeSource(this.whole, [v!, u]))])];
  }

  /** Samples these parameters from now on. */
  watch(places: readonly number[][]): void {
    this.probes.forEach(
      (_, d) => (this.witnesses[d] = [...new Set([...this.witnesses[d], ...places.map((at) => at[d])])].sort((a, b) => a - b)),
    );
  }

  /** A span's angle goes as its length to the power of the degree, and its distance to one power more. */
  sharpen(trial: Trial, axes: readonly Axis[], distance: number, memory: Allocator): Trial {
    const [turns, blames] = this.sample(trial, axes, memory);
    const [uPart, vPart] = trial.errors;
    let { worst } = trial;
    for (let cell = 0; cell < turns.length; cell++) {
      const error = distance * (turns[cell] / this.target) ** (1 + 1 / axes[0].degree);
      worst = Math.max(worst, error);
      if (!vPart) uPart[cell] = Math.max(uPart[cell], error);
      else if (error > 0) {
        const total = Math.max(error, uPart[cell] + vPart[cell]);
        const [first, second] = [Math.max(uPart[cell], error * blames[cell]), Math.max(vPart[cell], error * (1 - blames[cell]))];
        uPart[cell] = (total * first) / (first + second);
        vPart[cell] = total - uPart[cell];
      }
    }
    return { ...trial, worst };
  }

  /** The source, fitted along u alone, at the stations. */
  private halfFitted({ breaks }: Trial, axis: Axis, along: Stencil, across: Stencil, memory: Allocator): Float64Array {
    const layout = new Layout(axis, breaks[0], memory);
    const { degree, knots } = this.whole.bases[0];
    const samples = sampleSource(this.whole, basisStencil(degree, knots, layout.sites, memory), across, memory);
    const width = 3 * across.first.length;
    const fitted = fitRows(layout, basisStencil(layout.degree, layout.knots, layout.sites, memory), samples, width, memory);
    return applyStencil(along, fitted, width, memory);
  }

  /** For each cell, its largest angle, and the share of that which only more knots in u can lessen. */
  private sample(trial: Trial, axes: readonly Axis[], memory: Allocator): Float64Array[] {
    const fit = sourceOf(this.problem.netOf(trial), this.origin);
    const [u, v = CURVE_STATIONS] = this.probes.map((probes, d) => stationsOf(fit.bases[d]!, probes, this.witnesses[d]));
    const [own, fitted] = [this.whole, fit].map((source) => {
      const [along, across] = [u, v].map(({ sites }, d) => basisStencil(source.bases[d]!.degree, source.bases[d]!.knots, sites, memory));
      return { along, across, samples: sampleSource(source, along, across, memory) };
    });
    const half = axes[1] && this.halfFitted(trial, axes[0], fitted.along, own.across, memory);
    const [turns, blames] = [memory.doubles(trial.errors[0].length), memory.doubles(trial.errors[0].length)];
    const row = 3 * v.sites.count;
    for (let i = 0; i < u.places.length; i++) {
      for (let j = 0, at = 2 * i * row; j < v.places.length; j++, at += 6) {
        const cell = half ? u.spans[i] * trial.spans[1] + v.spans[j] : u.spans[i];
        const length = readNormal(own.samples, at, row, 0);
        readNormal(fitted.samples, at, row, 3);
        let turn = chord(0, 3);
        if (!(turn > turns[cell] && turn > NEGLIGIBLE * this.target)) continue;
        // Where there is no normal, the sample stands for the nearest place that has one.
        turn *= Math.min(1, (length * this.doubt) / this.normals.floorAt(u.places[i], v.places[j]));
        if (!(turn > turns[cell]) || this.region?.(around(u.places, i), around(v.places, j)) === false) continue;
        turns[cell] = turn;
        if (!half) continue;
        readNormal(half, at, row, 6);
        blames[cell] = chord(0, 6) / (chord(0, 6) + chord(6, 3));
      }
    }
    return [turns, blames];
  }
}
