/** Which curves nothing else is built on, so that a curve with other parameters may take their place. */
import { groupBy } from '../../../groups.js';
import type { Entity, StepFile } from '../syntax/file.js';
import { SPLINE } from './splines.js';

const HOLDER = /^GEOMETRIC_(?:CURVE_)?SET$|SHAPE_REPRESENTATION$|STYLED_ITEM$|^PRESENTATION_LAYER_ASSIGNMENT$/;
const PART =
  /^(?:(?:TRIMMED|COMPOSITE)_CURVE|COMPOSITE_CURVE_SEGMENT|(?:POLY)?LINE|CIRCLE|ELLIPSE|HYPERBOLA|PARABOLA|DIRECTION|VECTOR|AXIS2_\w+)$/;

/** It is in space, and lies on no surface. */
function isPlain({ file, index }: Entity): boolean {
  const met = new Set<number>();
  let plain = true;
  file.walk(index, (at) => {
    if (!plain || met.size === met.add(at).size) return false;
    const part = file.at(at);
    return (plain = part.is('CARTESIAN_POINT') ? part.numbers(1).length === 3 : part.is(PART) || part.is(SPLINE));
  });
  return plain;
}

/** `curves` has the item of each object that is a curve. Returns the indices of those that are loose. */
export function looseCurves(file: StepFile, curves: readonly Entity[]): Set<number> {
  const uses = groupBy(curves, ({ index }) => [index]);
  const loose = new Set([...uses].flatMap(([index, own]) => (own.length === 1 && isPlain(own[0]) ? index : [])));
  const { references, firstReference } = file.scan;
  for (let user = 0; loose.size && user < file.size; user++) {
    for (let at = firstReference[user]; at < firstReference[user + 1]; at++) {
      if (loose.has(references[at]) && !file.at(user).is(HOLDER)) loose.delete(references[at]);
    }
  }
  return loose;
}
