/** Everything that the 3D view shows, packed for the page. */
import { InputError } from '../../errors.js';
import { boxCentre, boxOfPoints } from '../../geometry/box.js';
import { compose, transformVector } from '../../geometry/transform.js';
import type { Point, Transform } from '../../geometry/types.js';
import { dot, norm, pointAt } from '../../geometry/vector.js';
import { describeFailures } from '../../mesh/index.js';
import { LIMIT_KEY } from '../../model/bands.js';
import { describeObject, type Model } from '../../model/model.js';
import { DRAWING_KEY } from '../../model/records.js';
import type { Report } from '../../model/report.js';
import { plural } from '../../model/wording.js';
import { LevelOfDetail } from './level-of-detail.js';
import { viewEntries, type ViewEntry } from './roles.js';
import { withIntervalNetsDrawn } from './interval-nets.js';
import { Packer } from './packer.js';
import type { Copy, Item, SceneData, Shape } from './scene-data.js';
import type { Drawn } from './shapes.js';

/** Copies in blocks, past each object's first. A browser draws each one separately. */
const MOST_REPEATS = 20_000;
/** Each way in which blocks scale an object takes its own deviations. */
const MOST_SCALINGS = 32;

export interface Scene extends Omit<SceneData, 'pointDepth'> {
  /** The largest sampled deviation of each row of the report that has one. */
  sampled: Map<number, number>;
  sampleCount: number;
  /** What each colour of the bands stands for. */
  bandColors: Map<string, number>;
  /** What the view leaves out. */
  notes: string[];
}

function movedTo([x, y, z]: Point, copies: readonly Copy[]): Copy[] {
  return copies.map((copy) => ({ ...copy, transform: compose(copy.transform, [1, 0, 0, x, 0, 1, 0, y, 0, 0, 1, z, 0, 0, 0, 1]) }));
}

/** Transforms with the same MᵀM give every vector the same length. */
function scalingOf(transform: Transform): string {
  const columns = [0, 1, 2].map((c): Point => [transform[c], transform[c + 4], transform[c + 8]]),
    unit = dot(columns[0], columns[0]);
  return [unit.toPrecision(9), ...columns.flatMap((a) => columns.map((b) => Math.round((1e9 * dot(a, b)) / unit)))].join();
}

function packShape(packer: Packer, drawn: Drawn, origin: Point): Shape {
  const asItIs = <T>(array: T): T => array;
  return {
    kind: drawn.kind,
    positions: packer.add(drawn.points, (points) => Float32Array.from(points, (value, i) => value - origin[i % 3]))!,
    indices: packer.add(drawn.indices, asItIs),
    outline: packer.add(drawn.outline, asItIs),
    normals: packer.add(drawn.normals, (normals) => Int8Array.from(normals, (value) => Math.round(127 * value))),
    colors: packer.add(drawn.colors, asItIs),
    // Four digits are enough for these, and the rest would not deflate.
    shifts: packer.add(drawn.shifts, (shifts) => new Uint32Array(Float32Array.from(shifts).buffer).map((bits) => (bits + 0x800) & ~0xfff)),
  };
}

class SceneBuilder {
  readonly items: Item[] = [];
  readonly sampled = new Map<number, number>();
  readonly packer = new Packer();
  sampleCount = 0;
  uncolored = 0;

  add({ role, color, copies }: ViewEntry, drawn: Drawn): void {
    const origin = boxCentre(boxOfPoints(drawn.points));
    const shape = packShape(this.packer, drawn, origin),
      { differences } = drawn;
    const groups = new Map<string, Copy[]>();
    for (const copy of movedTo(origin, copies)) {
      let key = differences ? scalingOf(copy.transform) : '';
      if (!groups.has(key) && groups.size >= MOST_SCALINGS) [key, this.uncolored] = ['', this.uncolored + 1];
      (groups.get(key) ?? groups.set(key, []).get(key)!).push(copy);
    }
    for (const [key, group] of groups) {
      const deviations = key ? this.measure(differences!, group) : undefined;
      const packed = this.packer.add(deviations, (values) => Float32Array.from(values));
      this.items.push({ role, color, shape: { ...shape, deviations: packed }, copies: group });
    }
  }

  private measure(differences: Float64Array, copies: Copy[]): Float64Array {
    const lengths = Float64Array.from({ length: differences.length / 3 }, (_, i) =>
      norm(transformVector(copies[0].transform, pointAt(differences, i))),
    );
    const known = lengths.filter((length) => length >= 0),
      largest = known.reduce((most, length) => Math.max(most, length), 0);
    for (const {
      rows: [row = -1],
    } of copies) {
      this.sampled.set(row, Math.max(largest, this.sampled.get(row) ?? 0));
    }
    this.sampleCount += known.length;
    return lengths;
  }
}

const BAND_KINDS = new Map([
  ['band', 'tolerance zone'],
  ['error-band', 'proved error'],
  ['interval-net', 'interval net'],
]);

function bandColorsOf(entries: readonly ViewEntry[]): Map<string, number> {
  return new Map(
    entries.flatMap(({ object: { geometry, userText = {} }, color }): [string, number][] => {
      const kind = BAND_KINDS.get(userText[DRAWING_KEY]),
        limit = userText[LIMIT_KEY];
      return kind && color !== undefined && geometry.type !== 'label' ? [[limit ? `${kind}, ${limit}` : kind, color]] : [];
    }),
  );
}

/** What cannot be drawn is noted: the report is still worth having. */
export async function buildScene(report: Report, source: Model, result: Model): Promise<Scene> {
  const notes: string[] = [],
    shapeless = new Set<string>();
  const orNote = async <T>(subject: string, work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return void notes.push(`The view lacks ${subject}: ${error.message}.`);
    }
  };
  const entries = (await orNote('the model', () => viewEntries(report, source, withIntervalNetsDrawn(result, notes)))) ?? [];
  const detail = new LevelOfDetail(entries),
    builder = new SceneBuilder();
  const repeats = entries.reduce((sum, { copies }) => sum + copies.length - 1, 0);
  for (const entry of entries) {
    const { object, role } = entry,
      { geometry } = object;
    const copies = entry.copies.slice(0, 1 + Math.floor((entry.copies.length - 1) * Math.min(1, MOST_REPEATS / repeats)));
    if (geometry.type === 'label' && geometry.text) {
      builder.items.push({ role, text: geometry.text, copies: movedTo(geometry.point, copies) });
    }
    if (geometry.type === 'foreign' && !geometry.mesh) shapeless.add(geometry.kind);
    const drawn = await orNote(describeObject(object), () => detail.draw(entry));
    if (drawn?.failures?.length) notes.push(`The view lacks part of ${describeObject(object)}: ${describeFailures(drawn.failures)}.`);
    if (drawn?.points.length) builder.add({ ...entry, copies }, drawn);
  }
  const { items, sampled, sampleCount, uncolored, packer } = builder,
    { meshes, points } = detail.spared;
  notes.push(
    ...[
      shapeless.size > 0 && `The view does not draw these kinds of object: ${[...shapeless].join(', ')}.`,
      repeats > MOST_REPEATS && `The view shows only ${MOST_REPEATS} of the ${repeats} repeats of objects in blocks.`,
      uncolored > 0 && `The deviation of ${plural(uncolored, 'scaled object')} in blocks is not coloured.`,
      meshes > 0 && `The view simplifies ${meshes === 1 ? 'a large mesh' : `${meshes} large meshes`}.`,
      points > 0 && `The view leaves out ${plural(points, 'point')}. The figures count them all.`,
    ].filter((note) => note !== false),
  );
  const largest = [...sampled.values()].reduce((most, value) => Math.max(most, value), 0);
  // The margin keeps the largest sample on the scale once it has been rounded to single precision.
  const scaleTop = (1 + 1e-6) * Math.min(largest, report.tolerance ?? Infinity);
  return { items, scaleTop, buffer: packer.finish(), sampled, sampleCount, bandColors: bandColorsOf(entries), notes };
}
