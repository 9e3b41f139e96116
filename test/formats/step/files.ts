/** Small STEP files, spelled out. */
import { readModel, reduce, verify, writeModel } from '../../../src/index.js';

export const bytesOf = (text) => Buffer.from(text, 'latin1');
export const textOf = (bytes) => Buffer.from(bytes).toString('latin1');
export const read = (text, options?) => readModel(typeof text === 'string' ? bytesOf(text) : text, 'in.step', options);

export const fileOf = (data) =>
  `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('a; #1'),'2;1');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n${data}\nENDSEC;\nEND-ISO-10303-21;\n`;

/** #1 is in mm and radians, and #2 in inches and degrees. */
export const CONTEXTS = `#1=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#5))GLOBAL_UNIT_ASSIGNED_CONTEXT((#3,#4))REPRESENTATION_CONTEXT('',''));
#2=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#10))GLOBAL_UNIT_ASSIGNED_CONTEXT((#6,#8))REPRESENTATION_CONTEXT('',''));
#3=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#4=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT(.UNSET.,.RADIAN.));
#5=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.04),#3,'distance_accuracy_value','1. of 2.');
#6=(CONVERSION_BASED_UNIT('FURLONG',#7)LENGTH_UNIT()NAMED_UNIT(*));
#7=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#3);
#8=(CONVERSION_BASED_UNIT('DEGREES',#9)NAMED_UNIT(*)PLANE_ANGLE_UNIT());
#9=PLANE_ANGLE_MEASURE_WITH_UNIT(PLANE_ANGLE_MEASURE(0.0174532925),#4);
#10=UNCERTAINTY_MEASURE_WITH_UNIT(LENGTH_MEASURE(0.08),#3,'','');
#11=CARTESIAN_POINT('',(0.,0.,0.));
#12=DIRECTION('',(0.,0.,2.));
#13=AXIS2_PLACEMENT_3D('',#11,$,$);
#14=(GEOMETRIC_REPRESENTATION_CONTEXT(2)PARAMETRIC_REPRESENTATION_CONTEXT()REPRESENTATION_CONTEXT('',''));`;

const real = (x) => (Number.isInteger(x) ? `${x}.` : String(x));
export const pointsFrom = (id, points) => points.map((point, i) => `#${id + i}=CARTESIAN_POINT('',(${point.map(real)}));`).join('\n');
export const refs = (id, count) => `(${Array.from({ length: count }, (_, i) => `#${id + i}`)})`;

export const WAVE = [0, 3, -4, 5, -2, 0].map((y, x) => [2 * x + 1, y, 0]);

/** One Bézier piece as #id, with its points after it. */
export const curve = (id, points = WAVE, name = '') =>
  `#${id}=B_SPLINE_CURVE_WITH_KNOTS('${name}',${points.length - 1},${refs(id + 1, points.length)},.UNSPECIFIED.,.F.,.F.,(${points.length},${points.length}),(0.,1.),.UNSPECIFIED.);\n${pointsFrom(id + 1, points)}`;

/** Of degree 5 × 1, over 40 by 3. */
export const surface = (id) =>
  `#${id}=B_SPLINE_SURFACE_WITH_KNOTS('',5,1,(${WAVE.map((_, i) => refs(id + 1 + 2 * i, 2))}),.UNSPECIFIED.,.F.,.F.,.F.,(6,6),(2,2),(0.,1.),(0.,1.),.UNSPECIFIED.);
${pointsFrom(
  id + 1,
  WAVE.flatMap(([x, y]) => [0, 3].map((z) => [4 * x, y, z])),
)}`;

export const pcurve = (id, on, points) =>
  `#${id}=PCURVE('',#${on},#${id + 1});\n#${id + 1}=DEFINITIONAL_REPRESENTATION('',(#${id + 2}),#14);\n${curve(id + 2, points)}`;

/** #id is its representation, and #id + 1 its definition. */
export const product = (
  id,
  name,
  items,
  context = 1,
) => `#${id}=SHAPE_REPRESENTATION('',(#13${items.map((item) => `,#${item}`).join('')}),#${context});
#${id + 1}=PRODUCT_DEFINITION('','',#${id + 2},$);
#${id + 2}=PRODUCT_DEFINITION_FORMATION('','',#${id + 3});
#${id + 3}=PRODUCT('','${name}','',());
#${id + 4}=PRODUCT_DEFINITION_SHAPE('','',#${id + 1});
#${id + 5}=SHAPE_DEFINITION_REPRESENTATION(#${id + 4},#${id});`;

/** Puts one product into another, at the frame #at. */
export const usage = (
  id,
  parent,
  child,
  at,
  isBackwards = false,
) => `#${id}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#${parent + 1},#${child + 1},$);
#${id + 1}=PRODUCT_DEFINITION_SHAPE('','',#${id});
#${id + 2}=ITEM_DEFINED_TRANSFORMATION('','',${isBackwards ? `#${at},#13` : `#13,#${at}`});
#${id + 3}=(REPRESENTATION_RELATIONSHIP('','',${isBackwards ? `#${parent},#${child}` : `#${child},#${parent}`})REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#${id + 2})SHAPE_REPRESENTATION_RELATIONSHIP());
#${id + 4}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#${id + 3},#${id + 1});`;

/** One part with these items. */
export const partOf = (items, data, context = 1) => fileOf([CONTEXTS, product(20, 'part', items, context), data].join('\n'));

/** Each entity's text, by its number. */
export const entitiesOf = (text) => new Map([...text.matchAll(/^#(\d+) ?=[^]*?;\r?$/gm)].map(([all, id]) => [Number(id), all]));

export async function patched(text, options = {}) {
  const { model, report } = await reduce(await read(text, { trim: false }), { format: 'step', ...options });
  const { bytes, notes } = await writeModel(model, 'out.step');
  return { text: textOf(bytes), report, notes };
}

/** `source` is a model, or the text of a file. */
export async function verified(source, result, options?) {
  const before = typeof source === 'string' ? await read(source, { trim: false }) : source;
  return (await verify(before, await read(result, { trim: false }), options)).report;
}

export const reasonsOf = ({ objects }) => objects.flatMap(({ reason }) => reason ?? []).join('\n');

/** Fails if there is nothing to replace, so that no test passes on an unchanged file. */
export function edited(text, from, to) {
  const result = text.replace(from, to);
  if (result === text) throw new Error(`${from} is not in the file`);
  return result;
}
