/** What a NURBS object cannot hold itself (radii, or being a triangle) is user text on it: schemas/rhino-net.schema.json. */
import { InputError } from '../../errors.js';
import { triangleToSurface } from '../../geometry/triangle/net.js';
import type { Net, NurbsCurve, NurbsSurface } from '../../geometry/types.js';
import { geometryFromJson, geometryToJson, type GeometryJson } from '../../model/geometry-json.js';
import type { UserText } from '../../model/model.js';
import { findSchemaFault } from '../../schemas.js';
import { storableCurve, storableSurface } from './nurbs.js';

export const NET_KEY = 'tolband.net';
const VERSION = 1;

export function storableNet(net: Net): NurbsCurve | NurbsSurface {
  return net.type === 'curve' ? storableCurve(net) : storableSurface(net.type === 'triangle' ? triangleToSurface(net) : net);
}

export function netRecord(net: Net): UserText {
  return net.radii || net.type === 'triangle' ? { [NET_KEY]: JSON.stringify({ version: VERSION, net: geometryToJson(net) }) } : {};
}

/** Whether `stored` is what writing `net` and reading it gives, to the last bit. */
function isStoredFormOf(stored: NurbsCurve | NurbsSurface, net: Net): boolean {
  const expected = storableNet(net);
  const same = (a: ArrayLike<number> = [], b: ArrayLike<number> = []): boolean =>
    a.length === b.length && Array.from(a).every((value, i) => value === b[i]);
  const layout = ({ degree, knots }: NurbsCurve | NurbsSurface): number[] =>
    [degree, [knots].flat().flatMap((vector) => [vector.length, ...vector.subarray(1, -1)])].flat();
  const { points, weights } = expected;
  const readBack = weights ? points.map((value, at) => (value * weights[Math.floor(at / 3)]) / weights[Math.floor(at / 3)]) : points;
  return same(layout(stored), layout(expected)) && same(stored.weights, weights) && same(stored.points, readBack);
}

/** The net that a record describes. Undefined if the record is unreadable, or the object has been moved or edited since. */
export function recordedNet(stored: NurbsCurve | NurbsSurface, text: string): Net | undefined {
  try {
    const record: { net: GeometryJson } = JSON.parse(text);
    if (findSchemaFault('rhino-net', record)) return undefined;
    const net = geometryFromJson(record.net) as Net;
    return isStoredFormOf(stored, net) ? net : undefined;
  } catch (error) {
    if (error instanceof SyntaxError || error instanceof InputError) return undefined;
    throw error;
  }
}
