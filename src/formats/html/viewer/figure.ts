/** One shape's buffers, shared by all its copies. */
import { BufferAttribute, BufferGeometry, Color, LineSegments, Mesh, Points, SRGBColorSpace } from 'three';
import { LineSegments2 } from 'three/addons/lines/LineSegments2.js';
import { LineSegmentsGeometry } from 'three/addons/lines/LineSegmentsGeometry.js';
import type { Shape } from '../scene-data.js';
import { rampColor, rampPlaces } from './paints.js';

export class Figure {
  /** As shown: with any exaggeration. */
  readonly positions: Float32Array;
  /** The longest step from the nominal, at true size. */
  readonly reach: number = 0;
  private readonly truePositions: Float32Array;
  private readonly shifts?: Float32Array;
  private readonly indices?: Uint32Array;
  private readonly geometry: BufferGeometry;
  private readonly outline?: BufferGeometry;
  private factor = 1;

  constructor(
    readonly shape: Shape,
    buffer: ArrayBuffer,
    scaleTop: number,
  ) {
    this.truePositions = new Float32Array(buffer, ...shape.positions);
    this.shifts = shape.shifts && new Float32Array(buffer, ...shape.shifts);
    this.positions = this.shifts ? this.truePositions.slice() : this.truePositions;
    this.indices = shape.indices && new Uint32Array(buffer, ...shape.indices);
    for (let i = 0; this.shifts && i < this.shifts.length; i += 3) {
      this.reach = Math.max(this.reach, Math.hypot(...this.shifts.subarray(i, i + 3)));
    }
    const shares = shape.deviations && new Float32Array(buffer, ...shape.deviations).map((deviation) => deviation / (scaleTop || 1));

    if (shape.kind === 'lines') {
      const lines = new LineSegmentsGeometry().setPositions(this.lineEnds());
      this.geometry = shares ? lines.setColors([...this.indices!].flatMap((index) => rampColor(shares[index]).toArray())) : lines;
      return;
    }
    const position = new BufferAttribute(this.positions, 3);
    const geometry = (this.geometry = new BufferGeometry().setAttribute('position', position));
    if (this.indices) geometry.setIndex(new BufferAttribute(this.indices, 1));
    if (shape.normals) geometry.setAttribute('normal', new BufferAttribute(new Int8Array(buffer, ...shape.normals), 3, true));
    if (shares) geometry.setAttribute('uv', new BufferAttribute(rampPlaces(shares), 2));
    if (shape.colors) {
      const linear = Array.from({ length: 256 }, (_, value) => new Color().setRGB(value / 255, 0, 0, SRGBColorSpace).r);
      geometry.setAttribute(
        'color',
        new BufferAttribute(
          Float32Array.from(new Uint8Array(buffer, ...shape.colors), (value) => linear[value]),
          3,
        ),
      );
    }
    if (shape.outline) {
      const ends = new BufferAttribute(new Uint32Array(buffer, ...shape.outline), 1);
      this.outline = new BufferGeometry().setAttribute('position', position).setIndex(ends);
    }
  }

  private lineEnds(): Float32Array {
    return Float32Array.from(
      { length: 3 * this.indices!.length },
      (_, i) => this.positions[3 * this.indices![Math.floor(i / 3)] + (i % 3)],
    );
  }

  makeBody(): Mesh | Points {
    if (this.geometry instanceof LineSegmentsGeometry) return new LineSegments2(this.geometry);
    return this.shape.kind === 'points' ? new Points(this.geometry) : new Mesh(this.geometry);
  }

  makeOutline(): LineSegments | undefined {
    return this.outline && new LineSegments(this.outline);
  }

  exaggerate(factor: number): void {
    const { shifts, geometry } = this;
    if (!shifts || factor === this.factor) return;
    this.factor = factor;
    for (let i = 0; i < shifts.length; i++) this.positions[i] = this.truePositions[i] + (factor - 1) * shifts[i];
    if (geometry instanceof LineSegmentsGeometry) return void geometry.setPositions(this.lineEnds());
    geometry.attributes.position.needsUpdate = true;
    geometry.computeBoundingSphere();
  }
}
