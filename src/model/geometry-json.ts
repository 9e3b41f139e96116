/** Geometry ↔ its JSON form. schemas/model.schema.json defines that form, and has passed the data before it is read here. */
import { InputError, within } from '../errors.js';
import { bezierKnots } from '../geometry/spline/bspline.js';
import { isFreeform } from '../geometry/domain.js';
import { surfaceSize } from '../geometry/spline/net.js';
import type { Brep, ControlNet, Curve, Mesh, Net, Surface } from '../geometry/types.js';
import { affineOf, validateBrep, validateFreeform, validateMesh, validateNumbers } from '../geometry/validate.js';
import type { Geometry } from './model.js';

type Nested = number | Nested[];

/** A geometry type with its typed arrays as plain ones. */
type Plain<T> = T extends Float64Array | Float32Array | Uint32Array | Uint8Array
  ? Nested[]
  : T extends object
    ? { [K in keyof T]: Plain<T[K]> }
    : T;

export type GeometryJson = Plain<Geometry>;

const flat = (values: readonly unknown[]): number[] => values.flat(2) as number[];
const doubles = (values: readonly unknown[]): Float64Array => Float64Array.from(flat(values));

function triples(values: ArrayLike<number>): number[][] {
  return Array.from({ length: values.length / 3 }, (_, i) => [values[3 * i], values[3 * i + 1], values[3 * i + 2]]);
}

/** How many points each row holds. A curve has no rows. */
function rowLengths(net: Net): number[] | undefined {
  if (net.type === 'curve') return undefined;
  if (net.type === 'triangle') return Array.from({ length: net.degree + 1 }, (_, i) => net.degree + 1 - i);
  const [rows, columns] = surfaceSize(net);
  return Array.from({ length: rows }, () => columns);
}

function netToJson(net: Net): Plain<ControlNet> {
  const lengths = rowLengths(net);
  const inRows = (entries: Nested[]): Nested[] => {
    let at = 0;
    return lengths?.map((length) => entries.slice(at, (at += length))) ?? entries;
  };
  return {
    points: inRows(triples(net.points)),
    weights: net.weights && inRows([...net.weights]),
    radii: net.radii && inRows(triples(net.radii)),
  };
}

function netFromJson(json: Plain<Net>): Net {
  const net: ControlNet = {
    points: doubles(json.points),
    ...(json.weights && { weights: doubles(json.weights) }),
    ...(json.radii && { radii: doubles(json.radii) }),
  };
  const knotsOf = (degree: number, knots: Nested[] | undefined, count: number): Float64Array => {
    if (!knots && count !== degree + 1) {
      throw new InputError(`with no knots it is one Bézier piece, and degree ${degree} needs ${degree + 1} points, not ${count}`);
    }
    if (knots && knots.length !== count + degree + 1) {
      throw new InputError(`it has ${knots.length} knots, and ${count} points of degree ${degree} need ${count + degree + 1}`);
    }
    return knots ? doubles(knots) : bezierKnots(degree);
  };
  const lengthOf = (row: Nested | undefined): number | undefined => (Array.isArray(row) ? row.length : undefined);
  let result: Net;
  if (json.type === 'curve') {
    result = { type: 'curve', degree: json.degree, knots: knotsOf(json.degree, json.knots, json.points.length), ...net };
  } else if (json.type === 'triangle') result = { type: 'triangle', degree: json.degree, ...net };
  else {
    const [p, q] = json.degree;
    result = {
      type: 'surface',
      degree: [p, q],
      knots: [knotsOf(p, json.knots?.[0], json.points.length), knotsOf(q, json.knots?.[1], lengthOf(json.points[0])!)],
      ...net,
    };
  }
  const lengths = rowLengths(result);
  for (const key of ['points', 'weights', 'radii'] as const) {
    const rows = json[key];
    if (!rows || !lengths) continue;
    if (rows.length !== lengths.length) throw new InputError(`${key} has ${rows.length} rows, and needs ${lengths.length}`);
    const bad = lengths.findIndex((length, i) => lengthOf(rows[i]) !== length);
    if (bad >= 0) throw new InputError(`${key}[${bad}] has ${lengthOf(rows[bad])} entries, and needs ${lengths[bad]}`);
  }
  return result;
}

export function geometryToJson(geometry: Geometry): GeometryJson {
  const inner = <T extends Geometry>(part: T): Plain<T> => geometryToJson(part) as Plain<T>;
  switch (geometry.type) {
    case 'curve':
      return { type: 'curve', degree: geometry.degree, knots: [...geometry.knots], ...netToJson(geometry) };
    case 'surface':
      return { type: 'surface', degree: geometry.degree, knots: [[...geometry.knots[0]], [...geometry.knots[1]]], ...netToJson(geometry) };
    case 'triangle':
      return { type: 'triangle', degree: geometry.degree, ...netToJson(geometry) };
    case 'polycurve':
      return {
        type: 'polycurve',
        breaks: [...geometry.breaks],
        segments: geometry.segments.map(({ curve, range }) => ({ curve: inner(curve), range })),
      };
    case 'revolution':
      return { ...geometry, profile: inner(geometry.profile) };
    case 'sum':
      return { ...geometry, curves: [inner(geometry.curves[0]), inner(geometry.curves[1])] };
    case 'brep':
      return {
        ...geometry,
        edges: geometry.edges.map((edge) => ({ ...edge, curve: inner(edge.curve) })),
        faces: geometry.faces.map((face) => ({
          ...face,
          surface: inner(face.surface),
          mesh: face.mesh && inner(face.mesh),
          loops: face.loops.map(({ kind, trims }) => ({ kind, trims: trims.map((trim) => ({ ...trim, curve: inner(trim.curve) })) })),
        })),
      };
    case 'mesh': {
      const { points, triangles, normals, colors } = geometry;
      return {
        type: 'mesh',
        points: triples(points),
        triangles: triples(triangles),
        normals: normals && triples(normals),
        colors: colors && triples(colors),
      };
    }
    case 'points':
      return { type: 'points', points: triples(geometry.points), colors: geometry.colors && triples(geometry.colors) };
    case 'foreign':
      return { ...geometry, mesh: geometry.mesh && inner(geometry.mesh) };
    default:
      return geometry;
  }
}

function readPart<T extends Geometry>(place: string, json: Plain<T>): T {
  return within(place, () => read(json as GeometryJson) as T);
}

function brepFromJson({ vertices, edges, faces, defect }: Plain<Brep>): Brep {
  return {
    type: 'brep',
    vertices,
    edges: edges.map((edge, i) => ({ ...edge, curve: readPart<Curve>(`edge ${i}`, edge.curve) })),
    faces: faces.map(({ mesh, ...face }, i) => ({
      ...face,
      surface: readPart<Surface>(`face ${i}`, face.surface),
      ...(mesh && { mesh: readPart<Mesh>(`face ${i}`, mesh) }),
      loops: face.loops.map(({ kind, trims }) => ({
        kind,
        trims: trims.map((trim) => ({ ...trim, curve: readPart<Curve>(`a trim of face ${i}`, trim.curve) })),
      })),
    })),
    ...(defect !== undefined && { defect }),
  };
}

function read(json: GeometryJson): Geometry {
  switch (json.type) {
    case 'curve':
    case 'surface':
    case 'triangle':
      return netFromJson(json);
    case 'arc':
      return {
        type: 'arc',
        centre: json.centre,
        xAxis: json.xAxis,
        yAxis: json.yAxis,
        radius: json.radius,
        angles: json.angles,
        domain: json.domain,
      };
    case 'polycurve':
      return {
        type: 'polycurve',
        breaks: doubles(json.breaks),
        segments: json.segments.map(({ curve, range }, i) => ({ curve: readPart<Curve>(`segment ${i}`, curve), range })),
      };
    case 'revolution':
      return {
        type: 'revolution',
        profile: readPart<Curve>('its profile', json.profile),
        axis: json.axis,
        angles: json.angles,
        domain: json.domain,
        transposed: json.transposed,
      };
    case 'sum':
      return {
        type: 'sum',
        curves: [readPart<Curve>('curve 0', json.curves[0]), readPart<Curve>('curve 1', json.curves[1])],
        offset: json.offset,
      };
    case 'brep':
      return brepFromJson(json);
    case 'mesh':
      return {
        type: 'mesh',
        points: doubles(json.points),
        triangles: Uint32Array.from(flat(json.triangles)),
        ...(json.normals && { normals: Float32Array.from(flat(json.normals)) }),
        ...(json.colors && { colors: Uint8Array.from(flat(json.colors)) }),
      };
    case 'points':
      return { type: 'points', points: doubles(json.points), ...(json.colors && { colors: Uint8Array.from(flat(json.colors)) }) };
    case 'instance':
      return { type: 'instance', instanceOf: json.instanceOf, transform: affineOf(json.transform) };
    case 'label':
      return { type: 'label', point: json.point, text: json.text };
    case 'foreign':
      return {
        type: 'foreign',
        kind: json.kind,
        ...(json.mesh && { mesh: readPart<Mesh>('its mesh', json.mesh) }),
        ...(json.defect !== undefined && { defect: json.defect }),
      };
  }
}

/** Takes data that has passed the schema, and checks what a schema cannot: counts, order and indices. */
export function geometryFromJson(json: GeometryJson): Geometry {
  const geometry = read(json);
  if (isFreeform(geometry)) validateFreeform(geometry);
  else if (geometry.type === 'brep') validateBrep(geometry);
  else if (geometry.type === 'mesh') validateMesh(geometry);
  else if (geometry.type === 'foreign' && geometry.mesh) validateMesh(geometry.mesh);
  else if (geometry.type === 'points') {
    validateNumbers(geometry.points, 'a coordinate');
    if (geometry.colors && geometry.colors.length !== geometry.points.length) throw new InputError('its colours are not one a point');
  }
  return geometry;
}
