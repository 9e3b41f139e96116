import { InputError } from '../errors.js';
import type { Net } from '../geometry/types.js';

/** A profile callout. Lengths are in the model's units, and positive is out of the material. */
export interface Callout {
  /** Profile of a line (⌒) or of a surface (⌓). */
  readonly profile: 'line' | 'surface';
  readonly width: number;
  /** Of a non-uniform zone: the width at the curve's end. It changes in proportion to the distance along the curve. */
  readonly endWidth?: number;
  /** ISO `UZ`: where the zone's centre lies. */
  readonly uz?: number;
  /** ASME `Ⓤ`: where the zone's upper limit lies. */
  readonly unequal?: number;
  readonly datums?: readonly string[];
}

/** Two interval nets that differ only in their radii. Over their domain, the inner lies in the zone and the outer holds it. */
export interface ZoneNets {
  /** The Brep face whose surface they follow. */
  readonly face?: number;
  /** Absent where no box is proved to fit, as at a pole under an unequal zone. */
  readonly inner?: Net;
  readonly outer: Net;
}

/** Throws an `InputError` for fields that contradict each other. */
export function validateCallout({ profile, endWidth, uz, unequal }: Callout): void {
  if (uz !== undefined && unequal !== undefined) throw new InputError('uz (ISO) and unequal (ASME) both place the zone: give one of them');
  if (endWidth !== undefined && profile === 'surface') throw new InputError('a non-uniform zone runs along a curve, and this is a surface');
}

/** With every length multiplied by a positive factor. */
export function scaleCallout(callout: Callout, factor: number): Callout {
  const lengths = (['width', 'endWidth', 'uz', 'unequal'] as const).filter((key) => callout[key] !== undefined);
  return { ...callout, ...Object.fromEntries(lengths.map((key) => [key, callout[key]! * factor])) };
}

/** The zone's signed limits, at a share (0 to 1) of a curve's length. */
export function zoneLimits({ width, endWidth = width, uz = 0, unequal }: Callout, share = 0): [lower: number, upper: number] {
  const here = width + (endWidth - width) * share;
  const centre = unequal === undefined ? uz : unequal - here / 2;
  return [centre - here / 2, centre + here / 2];
}

export function narrowestWidth({ width, endWidth = width }: Callout): number {
  return Math.min(width, endWidth);
}

/** How far from the nominal the zone reaches, on either side. */
export function zoneReach(callout: Callout): number {
  return Math.max(...[0, 1].flatMap((share) => zoneLimits(callout, share)).map(Math.abs));
}

/** As on a drawing: `⌓ 0.2 UZ-0.05 | A | B`. */
export function calloutLabel({ profile, width, endWidth, uz, unequal, datums = [] }: Callout): string {
  const number = (value: number): number => Number(value.toPrecision(10));
  const size = endWidth === undefined ? number(width) : `${number(width)}–${number(endWidth)}`;
  const shift = unequal !== undefined ? ` Ⓤ ${number(unequal)}` : uz ? ` UZ${uz > 0 ? '+' : ''}${number(uz)}` : '';
  return [`${profile === 'line' ? '⌒' : '⌓'} ${size}${shift}`, ...datums].join(' | ');
}
