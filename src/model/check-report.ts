/** What `check` reports. Lengths are in the report's units, and a positive deviation is out of the material. */
import type { Point, Range, Transform } from '../geometry/types.js';
import type { Callout } from './callout.js';
import type { Report, ReportRow } from './report.js';

export type Form = 'flatness' | 'straightness' | 'circularity';

/** `undecided`: nothing was seen to be outside, but what was not seen could hide a fault. */
export type Verdict = 'pass' | 'fail' | 'undecided';

/** What a fit makes least: the largest deviation, or the sum of the squares. */
export type Fit = 'minimax' | 'least-squares';

/** Where a form's zone lies. */
export interface FormZone {
  shape: 'planes' | 'lines' | 'cylinder' | 'circles';
  /** On the middle plane or line, or the circles' centre. */
  point: Point;
  /** The planes' normal, the direction of the lines or the cylinder, or the circles' axis. */
  direction: Point;
  /** Of the middle circle, or of the least-squares circle. */
  radius?: number;
}

/** Equal bins of signed deviation, from `min` to `max`, which take in both the zone and every point. */
export interface Histogram {
  min: number;
  max: number;
  counts: number[];
}

/** The value of `DRAWING_KEY` on the coloured points. */
export const MEASURED_DRAWING = 'measured';

export interface WorstPoint {
  /** From 0, in the order of the measured points. */
  index: number;
  /** Its line in a text file. */
  line?: number;
  /** After any best fit. */
  point: Point;
  deviation: number;
  /** The id of the nearest object, and the nearest face of a Brep, from 0. */
  object?: string;
  face?: number;
}

export interface Characteristic {
  type: 'profile' | Form;
  /** As on a drawing: `⌓ 0.2 UZ-0.05 | A | B`. */
  label: string;
  callout?: Callout;
  /** From the tolerance file. */
  comment?: string;
  /** The ids of the objects that carry the callout. */
  objects?: string[];
  /** What `value` may be. For a non-uniform zone it is the width at the worst point. */
  tolerance?: number;
  /** The zone's signed limits, at the worst point. */
  limits?: Range;
  /** How many points it was judged on, and how many of those are outside the zone. */
  points: number;
  outside: number;
  /** Twice the worst point's distance from the zone's centre. This and the next three are absent if there are no points. */
  value?: number;
  min?: number;
  max?: number;
  worst?: WorstPoint;
  verdict: Verdict;
  /** Whether the verdict is `pass`. */
  pass: boolean;
  /** How many faces and curves carry it, and how many of those have points. */
  coverage?: Pick<Coverage, 'banded' | 'measured'>;
  /** Why it does not pass. */
  reason?: string;
  histogram: Histogram;
  /** If the nominal was reduced: the proved bound, and the share of the zone's width that twice the bound takes. */
  reduction?: { bound: number; share: number };
  zone?: FormZone;
  /** Of circularity: degrees about the axis, and deviations. Where there are many points, the extremes of each degree. */
  polar?: [degrees: number, deviation: number][];
}

export interface BestFit {
  /** Takes measured points, in the report's units, onto the nominal. */
  transform: Transform;
  translation: Point;
  /** Right-handed, about an axis through the origin, before the translation. */
  rotation: { axis: Point; degrees: number };
}

/** A banded face or curve with no points. */
export interface Unmeasured {
  object: string;
  /** Of a Brep, from 0. */
  face?: number;
  /** Of a mesh: the number of a region between its creases. */
  side?: number;
  /** The ids of the instances that place it. */
  instances?: string[];
  /** A point on it. */
  at: Point;
}

/** Counted as placed. */
export interface Coverage {
  /** What was counted. */
  of: 'faces' | 'curves' | 'faces and curves';
  banded: number;
  measured: number;
  unmeasured: Unmeasured[];
}

export interface CheckRow extends ReportRow {
  /** How many points are nearest to it. */
  points: number;
}

export interface CheckReport extends Report<CheckRow> {
  verdict: Verdict;
  /** The verdict's line: what it covers. */
  summary: string;
  /** Why it is undecided, and what a pass leaves out. */
  caveats: string[];
  characteristics: Characteristic[];
  coverage?: Coverage;
  /** `unbanded` points are nearest to a face or curve with no band, and are not judged. `sampled` ones were taken from triangles or from a model. */
  points: { total: number; unbanded: number; sampled?: number; outliers?: number; overhanging?: number };
  /** Of a form, or of `bestFit`. */
  fit?: Fit;
  probeRadius?: number;
  bestFit?: BestFit;
}
