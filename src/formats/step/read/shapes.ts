/** An item of a representation as the model's geometry. */
import type { Body, Path } from '../../../geometry/exchange/types.js';
import type { Geometry } from '../../../model/model.js';
import { Unsupported, isUnreadable, trimmedShape, type ReadBody, type Shape } from '../../exchange/reading.js';
import type { Entity } from '../syntax/file.js';
import { isAsWritten, piecesIn, trimsAgree } from './as-written.js';
import { isBody, readBody } from './bodies.js';
import type { GeometryReader } from './geometry.js';
import { SPLINE, readCoordinates } from './splines.js';
import type { Styles } from './styles.js';

const CURVE = /CURVE|^(?:LINE|POLYLINE|CIRCLE|ELLIPSE|HYPERBOLA|PARABOLA)$/;

/** The entities of one object. */
export class ShapeReader {
  constructor(
    private readonly items: readonly Entity[],
    private readonly geometry: GeometryReader,
    private readonly styles: Styles,
    /** Whether tolband wrote them. */
    private readonly isOwn: boolean,
  ) {}

  shape(trim: boolean): Shape {
    const [first] = this.items;
    const kind = first.type.toLowerCase().replaceAll('_', ' ');
    try {
      if (isBody(first)) return trim ? trimmedShape(this.body()) : { geometry: { type: 'foreign', kind: 'brep' } };
      if (first.is('CARTESIAN_POINT')) {
        return { geometry: { type: 'points', points: Float64Array.from(this.items.flatMap(readCoordinates)) } };
      }
      if (first.is(SPLINE) && first.is(/_SURFACE/)) return { geometry: this.geometry.carrier(first) as Geometry };
      if (first.is(CURVE) && !first.is(/TESSELLATED/)) return { geometry: this.geometry.curve(first) };
      if (first.is(/TESSELLATED|TRIANGULATED|^PLANE$/)) return { geometry: { type: 'foreign', kind } };
      throw new Unsupported(`its type ${first.type} is not read`);
    } catch (error) {
      if (!isUnreadable(error)) throw error;
      // A line with no end is a construction aid, as a plane is.
      if (first.is('LINE') || !trim) return { geometry: { type: 'foreign', kind } };
      return { geometry: { type: 'foreign', kind, defect: error.message }, fault: `it is left out, as ${error.message}` };
    }
  }

  exact(): Body | Path | undefined {
    try {
      const [first] = this.items;
      const parts = first.is('COMPOSITE_CURVE') ? piecesIn(first) : this.items;
      if (!parts?.every(isAsWritten)) return undefined;
      if (isBody(first)) {
        const { body, missing } = this.body();
        return missing.length ? undefined : body;
      }
      const curve = this.geometry.curve(first);
      return parts.every((part) => !part.is('TRIMMED_CURVE') || trimsAgree(part, this.geometry)) ? curve : undefined;
    } catch (error) {
      if (isUnreadable(error)) return undefined;
      throw error;
    }
  }

  private body(): ReadBody {
    return readBody(this.items, this.geometry, this.isOwn, (entity) => this.styles.paint(entity).color);
  }
}
