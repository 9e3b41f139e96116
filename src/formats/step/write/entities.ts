/** New entities as text, numbered as they are added. */
import { surfaceSize } from '../../../geometry/spline/net.js';
import type { NurbsCurve, NurbsSurface, Point } from '../../../geometry/types.js';
import { pointAt } from '../../../geometry/vector.js';
import { encodeReal } from '../syntax/text.js';

/** An entity, as others refer to it: `#42`. */
export type Ref = string;

/** A long list has this many entries on a line, as some readers limit a line's length. */
const ON_A_LINE = 10;

export const list = (items: readonly (string | number)[]): string =>
  `(${items.map((item, i) => (i && i % ON_A_LINE === 0 ? `\n${item}` : item)).join()})`;
const reals = (values: Iterable<number>): string => list(Array.from(values, encodeReal));
export const logical = (value: boolean): string => (value ? '.T.' : '.F.');
export const numberOf = (ref: Ref): number => Number(ref.slice(1));

export class Entities {
  private lines: string[] = [];

  /** `last` is the highest number in use. */
  constructor(private last = 0) {}

  add(type: string, ...fields: (string | number)[]): Ref {
    return this.addText(`${type}(${fields.join()})`);
  }

  /** `text` is all that stands between `=` and `;`. */
  addText(text: string): Ref {
    const ref = `#${++this.last}`;
    this.lines.push(`${ref}=${text};`);
    return ref;
  }

  point([x, y, z]: Point, name = "''", dimension = 3): Ref {
    return this.addText(`CARTESIAN_POINT(${name},(${encodeReal(x)},${encodeReal(y)}${dimension === 3 ? `,${encodeReal(z)}` : ''}))`);
  }

  direction(direction: Point): Ref {
    return this.add('DIRECTION', "''", reals(direction));
  }

  /** Those added since the last call. */
  take(): string[] {
    const { lines } = this;
    this.lines = [];
    return lines;
  }
}

export interface SplineHeading {
  /** With its quotes. */
  name: string;
  /** Whether it is closed, along each direction, and whether it crosses itself. */
  flags: readonly string[];
  dimension: 2 | 3;
}

function distinctKnots(knots: Float64Array): { multiplicities: number[]; values: number[] } {
  const [multiplicities, values]: number[][] = [[], []];
  knots.forEach((knot, i) => {
    if (!i || knot > knots[i - 1]) multiplicities[values.push(knot) - 1] = 0;
    multiplicities[values.length - 1]++;
  });
  return { multiplicities, values };
}

/** Adds a spline's points, and returns its own text. */
export function splineText(spline: NurbsCurve | NurbsSurface, { name, flags, dimension }: SplineHeading, entities: Entities): string {
  const kind = spline.type === 'curve' ? 'CURVE' : 'SURFACE';
  const net = (entries: string[]): string => {
    if (spline.type === 'curve') return list(entries);
    const [rows, columns] = surfaceSize(spline);
    return `(${Array.from({ length: rows }, (_, i) => list(entries.slice(i * columns, (i + 1) * columns))).join(',\n')})`;
  };
  const points = Array.from({ length: spline.points.length / 3 }, (_, i) => entities.point(pointAt(spline.points, i), "''", dimension));
  const knots = (spline.type === 'curve' ? [spline.knots] : spline.knots).map(distinctKnots);
  const shape = [spline.degree, net(points), '.UNSPECIFIED.', ...flags].join();
  const spacing = [
    ...knots.map(({ multiplicities }) => list(multiplicities)),
    ...knots.map(({ values }) => reals(values)),
    '.UNSPECIFIED.',
  ].join(',\n');
  if (!spline.weights) return `B_SPLINE_${kind}_WITH_KNOTS(${name},${shape},\n${spacing})`;
  const weights = net(Array.from(spline.weights, encodeReal));
  const common = `GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_${kind}(${weights})REPRESENTATION_ITEM(${name})`;
  // A complex instance lists its parts in the order of their names.
  const rest = kind === 'CURVE' ? `CURVE()${common}` : `${common}SURFACE()`;
  return `(BOUNDED_${kind}()B_SPLINE_${kind}(${shape})B_SPLINE_${kind}_WITH_KNOTS(${spacing})\n${rest})`;
}
