/** Objects that only one of the two files has. */
import { exchangeName } from '../../file-kinds.js';
import { isCurve, isExact } from '../../geometry/domain.js';
import { OWNER_KEY } from '../../model/bands.js';
import { MEASURED_DRAWING } from '../../model/check-report.js';
import type { Geometry, Model, ModelObject } from '../../model/model.js';
import { DRAWING_KEY, isDrawing } from '../../model/records.js';
import { RENDER_MESH_DRAWING } from '../../model/render-mesh.js';
import { CAVEAT } from './caveats.js';
import { fail, passOver, type Finding } from './finding.js';

/** Of a .3dm's objects, those that give no part its shape. */
const ANNOTATIONS = ['Annotation', 'Hatch', 'Light', 'Detail', 'ClippingPlane'];

export const isAnnotation = (geometry: Geometry): boolean => geometry.type === 'foreign' && ANNOTATIONS.includes(geometry.kind);

/** Whether it has the mark of a drawing, and geometry of a kind that tolband draws under that mark. A solid never has. */
export function looksDrawn({ geometry, userText }: ModelObject): boolean {
  const kind = userText?.[DRAWING_KEY] ?? '';
  if (kind === MEASURED_DRAWING) return geometry.type === 'points';
  if (kind === RENDER_MESH_DRAWING) return geometry.type === 'mesh';
  const isFigure = geometry.type === 'curve' && geometry.degree <= 3 && !geometry.weights && !geometry.radii;
  return ['band', 'error-band', 'interval-net'].includes(kind) && (isFigure || geometry.type === 'mesh' || geometry.type === 'label');
}

/** Tells the result's drawings: each shows an object of either file, or was a drawing in the source. */
export function drawingsIn(source: Model, result: Model): (object: ModelObject) => boolean {
  const owners = new Set([...source.objects, ...result.objects].flatMap((object) => (looksDrawn(object) ? [] : object.id)));
  const earlier = new Set(source.objects.filter(looksDrawn).map(({ id }) => id));
  return (object) =>
    looksDrawn(object) &&
    (object.userText![DRAWING_KEY] === MEASURED_DRAWING || owners.has(object.userText![OWNER_KEY]) || earlier.has(object.id));
}

/** Whether tolband leaves it out of the result's format, and says so. */
function isDropped(object: ModelObject, source: Model, result: Model): boolean {
  const [{ geometry }, format] = [object, result.origin?.format];
  if (format === source.origin?.format) return false;
  if (format === '3dm') return geometry.type === 'foreign' && !geometry.mesh;
  if (!exchangeName(format)) return false;
  if (format === 'dxf' && isExact(geometry) && !isCurve(geometry)) return true;
  if (geometry.type === 'brep') return !!geometry.defect || !geometry.faces.length;
  return geometry.type === 'points' ? !geometry.points.length : ['mesh', 'label', 'foreign'].includes(geometry.type) || isDrawing(object);
}

export function findMissing(object: ModelObject, source: Model, result: Model): Finding {
  const [{ geometry }, reason] = [object, 'it is missing from the result'];
  if (geometry.type === 'foreign' && geometry.defect) return fail('undecided', `it could not be read: ${geometry.defect}`);
  const isDroppedHere = isDropped(object, source, result);
  if (isAnnotation(geometry) || (isDroppedHere && geometry.type === 'label')) return passOver(CAVEAT.missing, reason);
  if (!isDroppedHere) return { ...fail('refuted', reason), ...(geometry.type === 'label' && { caveat: CAVEAT.missing }) };
  const invalid = geometry.type === 'brep' && geometry.defect;
  return passOver(CAVEAT.dropped, invalid ? 'it is an invalid Brep, and is not in the result' : "the result's format cannot hold it");
}

export function findAdded({ geometry }: ModelObject): Finding {
  const reason = 'the source does not have it';
  return isAnnotation(geometry) ? passOver(CAVEAT.added, reason) : fail('refuted', reason);
}
