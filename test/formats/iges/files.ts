/** IGES text, written and picked apart with none of the code under test. */
import { readModel, reduce, verify, writeModel } from '../../../src/index.js';

const tagged = (letter, lines) => lines.map((line, i) => line.padEnd(72) + letter + String(i + 1).padStart(7));
const wrapped = (text, width) => text.match(new RegExp(`.{1,${width - 1}}[,;]`, 'g'));

/** Each entity is its parameters as text, or those and the fields of its entry. They get the numbers 1, 3, 5… */
export function igesOf(entities, { unit = '2,2HMM', scale = '1.', resolution = '0.01' } = {}) {
  const [directory, parameters] = [[], []];
  for (const entity of entities) {
    const [text, { level = 0, matrix = 0, status = '00000000', color = 0, form = 0, label = '' } = {}] = [entity].flat();
    const [type, lines] = [parseInt(text), wrapped(`${text};`, 64)];
    const back = String(directory.length + 1).padStart(8);
    for (const fields of [
      [type, parameters.length + 1, 0, 0, level, 0, matrix, 0, status],
      [type, 0, color, lines.length, form, '', '', label, 0],
    ]) {
      directory.push(fields.map((field) => String(field).padStart(8)).join(''));
    }
    parameters.push(...lines.map((line) => line.padEnd(64) + back));
  }
  const global = wrapped(`,,4Hpart,4Hpart,1Hx,1Hx,32,38,6,308,15,,${scale},${unit},1,1.,13H260101.000000,${resolution},0.,,,11,0;`, 72);
  const sections = [['A test.'], global, directory, parameters];
  const counts = sections.map(({ length }, i) => 'SGDP'[i] + String(length).padStart(7)).join('');
  return `${[...sections, [counts]].flatMap((lines, i) => tagged('SGDPT'[i], lines)).join('\n')}\n`;
}

export const PART = { status: '00010000' };

const clamped = (degree) => [...Array(degree + 1).fill(0), ...Array(degree + 1).fill(1)];

/** One Bézier piece. */
export function curve(points, weights?, range = [0, 1]) {
  const n = points.length - 1;
  return String([126, n, n, 0, 0, weights ? 0 : 1, 0, clamped(n), weights ?? points.map(() => 1), points, range, 0, 0, 0]);
}

/** One Bézier patch, from the point (i, j) for i along u. */
export function surface([m, n], pointAt, ranges = [0, 1, 0, 1]) {
  const points = Array.from({ length: (m + 1) * (n + 1) }, (_, at) => pointAt(at % (m + 1), Math.floor(at / (m + 1))));
  return String([128, m, n, m, n, 0, 0, 1, 0, 0, clamped(m), clamped(n), points.map(() => 1), points, ranges]);
}

export const WAVE = [0, 9, -7, 12, -3, 2].map((y, i) => [10 * i, y, 0]);

/** By their numbers: each entity's directory lines less their pointers and counts, and its parameters. */
export function entitiesOf(text) {
  const lines = text.split(/\r?\n/);
  const [directory, parameters] = ['D', 'P'].map((letter) => lines.filter((line) => line[72] === letter));
  return new Map(
    directory.flatMap((line, i) => {
      if (i % 2) return [];
      const [from, next] = [Number(line.slice(8, 16)) - 1, directory[i + 1]];
      const own = parameters.slice(from, from + Number(next.slice(24, 32))).map((part) => part.slice(0, 72));
      const fields = own
        .map((part) => part.slice(0, 64))
        .join('')
        .split(/[,;]/)
        .map((field) => Number(field.replace(/D/, 'E')));
      return [[i + 1, { entry: line.slice(0, 8) + line.slice(16) + next.slice(0, 24) + next.slice(40), lines: own, fields }]];
    }),
  );
}

/** Of each 126 and 128: its degrees, and whether its weights differ. */
export function splinesIn(text) {
  return [...entitiesOf(text).values()].flatMap(({ fields: [type, ...fields] }) => {
    const n = { 126: 1, 128: 2 }[type];
    if (!n) return [];
    const [sizes, degrees] = [fields.slice(0, n).map((last) => last + 1), fields.slice(n, 2 * n)];
    const first = sizes.reduce((at, size, d) => at + size + degrees[d] + 1, n === 1 ? 6 : 9);
    return { degree: Math.max(...degrees), rational: new Set(fields.slice(first, first + sizes.reduce((a, b) => a * b))).size > 1 };
  });
}

export const read = (text, options?) => readModel(Buffer.from(text, 'latin1'), 'part.igs', options);
export const written = async (model) => Buffer.from((await writeModel(model, 'part.igs')).bytes).toString('latin1');

export async function patched(text, options) {
  const { model, report } = await reduce(await read(text, { trim: false }), { format: 'igs', ...options });
  const { bytes, notes } = await writeModel(model, 'a.igs');
  return { text: Buffer.from(bytes).toString('latin1'), report, notes };
}

export const verified = async (source, result, options?) =>
  (await verify(await read(source, { trim: false }), await read(result, { trim: false }), options)).report;
