/** A model's objects as the items of representations, with their styles and their entries in tolband's record. */
import { within } from '../../../errors.js';
import { isCurve } from '../../../geometry/domain.js';
import { loneFace } from '../../../geometry/exchange/lone-face.js';
import { findMending, mended, type Mending } from '../../../geometry/exchange/mending.js';
import { stretchBound } from '../../../geometry/stretch.js';
import { transformPoints } from '../../../geometry/transform.js';
import type { Brep, Surface, Transform, Triangle } from '../../../geometry/types.js';
import { pointAt } from '../../../geometry/vector.js';
import { memoized } from '../../../memoized.js';
import { describeObject, type Model, type ModelObject } from '../../../model/model.js';
import { placementStretch } from '../../../model/placement.js';
import { TOLERANCE_KEY, recordedLength } from '../../../model/records.js';
import { sidesOf } from '../../../tolerance/side.js';
import type { ObjectRecord } from '../../exchange/record.js';
import { toleranceToState } from '../../exchange/writing.js';
import { encodeString } from '../syntax/text.js';
import { writeBody } from './bodies.js';
import { numberOf, type Entities, type Ref } from './entities.js';
import { GeometryWriter } from './geometry.js';
import { StyleWriter } from './styles.js';

/** Each kind has a representation of its own. */
export interface Items {
  solids?: Ref[];
  sheets?: Ref[];
  wires?: Ref[];
}

export class ObjectWriter {
  readonly records: ObjectRecord[] = [];
  readonly written = new Set<ModelObject>();
  readonly styles: StyleWriter;
  readonly tolerance: number;
  private readonly stretchOf: (object: ModelObject) => number;

  private readonly bodyOf = memoized((object: ModelObject) => {
    const shape = object.geometry as Brep | Surface | Triangle;
    const brep = shape.type === 'brep' ? shape : loneFace(shape);
    // What is mended moves, so it must stay well inside the tolerance that the result is held to.
    const reach = Math.min(this.tolerance / 100, (recordedLength(this.model.userText, TOLERANCE_KEY) || Infinity) / 10);
    const mending = findMending(brep, reach / this.stretchOf(object));
    return { brep: mended(brep, mending).brep, sides: sidesOf(brep), mending };
  });

  constructor(
    private readonly model: Model,
    private readonly entities: Entities,
  ) {
    this.styles = new StyleWriter(model, entities);
    this.tolerance = toleranceToState(model);
    this.stretchOf = placementStretch(model);
  }

  /** It covers the model's tolerance, and the object's widest edge and vertex. */
  uncertainty({ geometry }: ModelObject, applied?: Transform): number {
    const parts = geometry.type === 'brep' ? [...geometry.edges, ...geometry.vertices] : [];
    const widest = parts.reduce((most, { tolerance }) => Math.max(most, tolerance), 0);
    return Math.max(this.tolerance, applied ? widest * stretchBound(applied) : widest);
  }

  record(object: ModelObject, items: readonly Ref[], applied?: Transform, mending?: Mending): void {
    const { id, userText } = object;
    // Bands hold nets in the object's own coordinates, so a copy keeps no user text.
    const own = applied ? { id: `${id} copy ${this.records.length}`, copyOf: id, transform: applied } : { id, userText };
    this.records.push({ ...own, items: items.map(numberOf), mending });
    this.written.add(object);
  }

  write(object: ModelObject, applied?: Transform): Items {
    const [{ entities }, { geometry }, name] = [this, object, encodeString(object.name ?? '')];
    const done = (items: Items, faces?: Ref[], mending?: Mending): Items => {
      const refs = Object.values(items).flat();
      this.styles.add(object, refs, faces);
      this.record(object, refs, applied, mending);
      return items;
    };
    return within(describeObject(object), () => {
      if (isCurve(geometry)) return done({ wires: [new GeometryWriter(entities, applied).looseCurve(geometry, name)] });
      if (geometry.type === 'points') {
        const points = applied ? transformPoints(applied, geometry.points) : geometry.points;
        return done({ wires: Array.from({ length: points.length / 3 }, (_, i) => entities.point(pointAt(points, i), name)) });
      }
      const { brep, sides, mending } = this.bodyOf(object);
      const { faces, ...items } = writeBody(brep, sides, name, entities, applied);
      return done(items, faces, mending);
    });
  }
}
