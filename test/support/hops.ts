/** A client that speaks as Hops does, and a server for it on loopback. */
import { readFileSync } from 'node:fs';
import rhino3dm from 'rhino3dm';
import { startServer } from '../../dist/plugin/hops/server.js';

export const rhino = await rhino3dm();

export const serve = (options = {}, script?) =>
  startServer({ port: 0, host: '127.0.0.1', workers: 2, queue: 32, timeLimit: 250, bodyLimit: 100, ...options }, script);

export function geometriesOf(bytes) {
  const objects = rhino.File3dm.fromByteArray(typeof bytes === 'string' ? readFileSync(bytes) : bytes).objects();
  return Array.from({ length: objects.count }, (_, i) => objects.get(i).geometry());
}

export function itemOf(value) {
  if (value.encode) return { type: `Rhino.Geometry.${value.constructor.name}`, data: JSON.stringify(value.encode()) };
  if (Array.isArray(value)) return { type: 'Rhino.Geometry.Point3d', data: JSON.stringify({ X: value[0], Y: value[1], Z: value[2] }) };
  return {
    type: { number: 'System.Double', boolean: 'System.Boolean', string: 'System.String' }[typeof value],
    data: JSON.stringify(value),
  };
}

/** Each input is a list for the branch {0}, or lists by path. */
export function requestOf(pointer, inputs, document = {}) {
  const treeOf = (input) =>
    Object.fromEntries(Object.entries(Array.isArray(input) ? { '{0}': input } : input).map(([path, values]) => [path, values.map(itemOf)]));
  const values = Object.entries(inputs).map(([ParamName, input]) => ({ ParamName, InnerTree: treeOf(input) }));
  return {
    absolutetolerance: 0.01,
    angletolerance: 1,
    modelunits: 'Millimeters',
    dataversion: 7,
    algo: null,
    pointer,
    cachesolve: true,
    values,
    warnings: [],
    errors: [],
    ...document,
  };
}

/** Outputs by name and path, with geometry decoded by openNURBS. */
export function outputsOf({ values }) {
  const valueOf = ({ data }) => (JSON.parse(data)?.archive3dm ? rhino.CommonObject.decode(JSON.parse(data)) : JSON.parse(data));
  return Object.fromEntries(
    values.map(({ ParamName, InnerTree }) => [
      ParamName,
      Object.fromEntries(Object.entries(InnerTree).map(([path, items]) => [path, items.map(valueOf)])),
    ]),
  );
}

export async function post(url, body, headers = {}) {
  const response = await fetch(url, {
    method: 'POST',
    headers,
    body: typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body),
  });
  return { status: response.status, type: response.headers.get('content-type'), ...(await response.json()) };
}

/** The largest distance at equal parameters that openNURBS's evaluators find, over all faces and edges. */
export function sampledDeviation(a, b) {
  const list = (table) => Array.from({ length: table.count }, (_, i) => table.get(i));
  const pieces = (geometry) =>
    geometry.faces ? [...list(geometry.faces()).map((face) => face.underlyingSurface()), ...list(geometry.edges())] : [geometry];
  const others = pieces(b);
  return Math.max(
    ...pieces(a).flatMap((piece, k) =>
      Array.from({ length: 300 }, (_, i) => {
        const domains = piece instanceof rhino.Curve ? [piece.domain] : [piece.domain(0), piece.domain(1)];
        const at = domains.map(([start, end], d) => start + (end - start) * ((i * [0.7548776662, 0.569840291][d]) % 1));
        const [p, q] = [piece.pointAt(...at), others[k].pointAt(...at)];
        return Math.hypot(...p.map((x, c) => x - q[c]));
      }),
    ),
  );
}
