/** What no product's own shape holds: construction geometry, the shapes of aspects, and splines that a writer left lying. */
import { plural } from '../../../model/wording.js';
import type { Entity, StepFile } from '../syntax/file.js';
import { isBody } from './bodies.js';
import { SHAPE, itemsOf, type Product } from './products.js';
import { SPLINE } from './splines.js';
import type { Survey } from './survey.js';

export const ANNOTATION = /ANNOTATION_\w*OCCURRENCE$/;

/** The splines of annotations are left out. Call it after the products' shapes have been surveyed. */
export function otherGeometry(file: StepFile, products: readonly Product[], survey: Survey, notes: string[]): Entity[] {
  const unmet = (type: RegExp): number[] => file.indicesOf(type).filter((index) => !survey.wasMet(index));
  const placed = new Set(products.flatMap(({ components }) => components.map(({ entity }) => entity.index)));
  const scaling = file.all('MAPPED_ITEM').filter((item) => !placed.has(item.index) && item.optional(2)?.is(/OPERATOR/));
  for (const index of [...unmet(/^OFFSET_|_REPLICA$/), ...scaling.map((item) => item.index)]) survey.fixSplinesUnder(index);

  const items = file
    .all(SHAPE)
    .flatMap((representation) => itemsOf(representation).map(([item]) => item))
    .filter(
      (item) =>
        !survey.wasMet(item.index) && (isBody(item) || item.is(/^(?!TESSELLATED|COMPLEX_TRI).*(?:CURVE|SURFACE|LINE|CIRCLE|ELLIPSE)/)),
    );
  const splines = unmet(SPLINE);
  const drawn = survey.splinesUnder(splines.length ? file.indicesOf(ANNOTATION) : []);
  const others = new Set(splines.filter((index) => !drawn.has(index)));
  if (splines.length > others.size) {
    notes.push(`Annotations are left as they are, with their ${plural(splines.length - others.size, 'spline')}.`);
  }
  // These say how the splines under them may move.
  const users = unmet(/PCURVE$|^SURFACE_OF_/).filter((index) => [...survey.splinesUnder([index])].some((spline) => others.has(spline)));
  return [...new Set([...items.map(({ index }) => index), ...users, ...others])].map((index) => file.at(index));
}
