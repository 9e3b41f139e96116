/** DXF files, written and picked apart with none of the code under test. */
import { readModel, reduce, verify, writeModel } from '../../../src/index.js';

/** Codes and values are parted by white space. */
export const linesOf = (words) => `${words.trim().split(/\s+/).join('\n')}\n`;

export function dxfOf(entities, { version = 'AC1024', header = '9 $INSUNITS 70 4', layers = '', blocks = '' } = {}) {
  return linesOf(`0 SECTION 2 HEADER 9 $ACADVER 1 ${version} 9 $HANDSEED 5 FF ${header} 0 ENDSEC
    0 SECTION 2 TABLES 0 TABLE 2 LAYER 70 1 ${layers} 0 ENDTAB 0 ENDSEC
    0 SECTION 2 BLOCKS ${blocks} 0 ENDSEC 0 SECTION 2 ENTITIES ${entities} 0 ENDSEC 0 EOF`);
}

export const WAVE = [0, 9, -7, 12, -3, 2].map((y, i) => [10 * i, y]);
const net = (points) =>
  `${'40 0 '.repeat(points.length)} ${'40 1 '.repeat(points.length)} ${points.map(([x, y]) => `10 ${x} 20 ${y}`).join(' ')}`;

/** One Bézier piece. */
export const spline = (handle, points = WAVE, common = '8 0') =>
  `0 SPLINE 5 ${handle} 100 AcDbEntity ${common} 100 AcDbSpline 70 8 71 ${points.length - 1} 72 ${2 * points.length} 73 ${points.length} ${net(points)}`;

export const block = (name, entities, base = '10 0 20 0') => `0 BLOCK 2 ${name} 70 0 ${base} ${entities} 0 ENDBLK`;

/** Its border is the wave, a clockwise quarter of an ellipse and a line. */
export const hatch = (
  handle,
  plane = '30 0',
) => `0 HATCH 5 ${handle} 100 AcDbEntity 8 0 100 AcDbHatch 10 0 20 0 ${plane} 2 SOLID 70 1 71 0 91 1 92 1 93 3
  72 4 94 5 73 0 74 0 95 12 96 6 ${net(WAVE)} 97 0
  72 3 10 0 20 2 11 50 21 0 40 0.5 50 0 51 90 73 0
  72 1 10 0 20 -23 11 0 21 0 97 0 75 0 76 1 98 1 10 5 20 -5`;

export function groupsOf(text) {
  const lines = text.trimEnd().split(/\r?\n/);
  return lines.flatMap((line, i) => (i % 2 ? [] : [[Number(line), lines[i + 1]]]));
}

/** Each as its groups, from its type on. */
export function entitiesOf(text) {
  const entities = [];
  for (const group of groupsOf(text)) {
    if (!group[0]) entities.push([]);
    entities.at(-1).push(group);
  }
  return entities;
}

export const valuesOf = (entity, code) => entity.flatMap(([own, value]) => (own === code ? value : []));
export const entityOf = (text, handle) => entitiesOf(text).find((entity) => valuesOf(entity, 5)[0] === handle);

/** For the codes that these files use. Up to R12 a code is one byte. */
export function binaryOf(text, isOld = false) {
  const parts = groupsOf(text).map(([code, value]) => {
    const head = isOld ? [code] : [code & 255, code >> 8];
    if (code < 10 || code === 100) return Buffer.from([...head, ...Buffer.from(value, 'latin1'), 0]);
    const Kind = code < 60 || code >= 210 ? Float64Array : code < 90 ? Int16Array : Int32Array;
    return Buffer.from([...head, ...new Uint8Array(Kind.of(Number(value)).buffer)]);
  });
  return Buffer.concat([Buffer.from('AutoCAD Binary DXF\r\n\x1a\0'), ...parts]).toString('latin1');
}

export const read = (text) => readModel(Buffer.from(text, 'latin1'), 'part.dxf');
export const written = async (model) => Buffer.from((await writeModel(model, 'part.dxf')).bytes).toString('latin1');

export async function patched(text, options?) {
  const { model, report } = await reduce(await read(text), { format: 'dxf', tolerance: 0.05, angle: false, ...options });
  return { text: await written(model), report };
}

export const verified = async (source, result, options?) =>
  (await verify(await read(source), await read(result), { tolerance: 0.05, angle: false, ...options })).report;
