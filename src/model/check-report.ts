/** What `check` reports. Lengths are in the report's units, and a positive deviation is out of the material. */
import type { Point, Range, Transform } from '../geometry/types.js';
import type { Callout } from './callout.js';
import type { Report, ReportRow } from './report.js';

export type Form = 'flatness' | 'straightness' | 'circularity';

/** Where a form's minimum zone lies. */
export interface FormZone {
  shape: 'planes' | 'lines' | 'cylinder' | 'circles';
  /** On the middle plane or line, or the circles' centre. */
  point: Point;
  /** The planes' normal, the direction of the lines or the cylinder, or the circles' axis. */
  direction: Point;
  /** Of the middle circle. */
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
  pass: boolean;
  /** Why it does not pass. */
  reason?: string;
  histogram: Histogram;
  /** If the nominal was reduced: the proved bound, and the share of the zone's width that twice the bound takes. */
  reduction?: { bound: number; share: number };
  zone?: FormZone;
}

export interface BestFit {
  /** Takes measured points, in the report's units, onto the nominal. */
  transform: Transform;
  translation: Point;
  /** Right-handed, about an axis through the origin, before the translation. */
  rotation: { axis: Point; degrees: number };
}

export interface CheckRow extends ReportRow {
  /** How many points are nearest to it. */
  points: number;
}

export interface CheckReport extends Report<CheckRow> {
  characteristics: Characteristic[];
  /** `unbanded` points are nearest to a face or curve with no band, and are not judged. */
  points: { total: number; unbanded: number };
  probeRadius?: number;
  bestFit?: BestFit;
}
