/** `POST /files/<operation>`: a whole model in, and the processed file with its report out. Options are in the query. */
import { InputError, within } from '../../src/errors.js';
import { MODEL_FILES } from '../../src/file-kinds.js';
import { looksLikeDxf } from '../../src/formats/dxf/syntax/scan.js';
import { isModelFile, isPatchOf, isReadBack, readModel, writeModel, type FormatName } from '../../src/formats/index.js';
import { annotate, convert, enclose, fill, inspect, reduce, type Model, type Outcome, type ReduceReport } from '../../src/index.js';
import { proveDelivered } from '../../src/operations/reduce/delivered.js';
import { Refusal } from './refusal.js';
import { readBoolean, readNumber } from './values.js';

type Reader = (texts: string[]) => unknown;

interface Operation {
  run(model: Model, options: never): Promise<Outcome>;
  options: Record<string, Reader>;
}

const text: Reader = (texts) => texts.at(-1);
const list: Reader = (texts) => texts;
const number: Reader = (texts) => readNumber(texts.at(-1));
const numbers: Reader = (texts) => texts.flatMap((each) => each.split(',')).map(readNumber);
const flag: Reader = (texts) => readBoolean(texts.at(-1) || true);

const SELECTION = { layer: list, name: list, id: list };
const WRITING = { to: text, rhinoVersion: number };

/** Each operation checks its options' values itself. */
const OPERATIONS = new Map(
  Object.entries<Operation>({
    inspect: { run: inspect, options: { degree: number, polynomial: flag } },
    reduce: {
      run: reduce,
      options: {
        degree: number,
        tolerance: text,
        angle: text,
        polynomial: flag,
        simplify: flag,
        trims: flag,
        arcs: flag,
        method: text,
        ends: numbers,
        bands: flag,
        ...WRITING,
      },
    },
    enclose: {
      run: enclose,
      options: { degree: number, tolerance: text, method: text, refine: number, keep: text, draw: flag, ...SELECTION, ...WRITING },
    },
    fill: {
      run: fill,
      options: {
        degree: number,
        tolerance: text,
        method: text,
        biharmonic: flag,
        holes: flag,
        neighbours: flag,
        angle: number,
        ...SELECTION,
        ...WRITING,
      },
    },
    annotate: {
      run: annotate,
      options: { profile: text, profileEnd: text, uz: text, unequal: text, datums: text, faces: numbers, ...SELECTION, ...WRITING },
    },
    convert: { run: convert, options: WRITING },
  }),
);

function formatOfBytes(bytes: Uint8Array): FormatName {
  const head = Buffer.from(bytes.subarray(0, 24)).toString('latin1');
  if (head.startsWith('3D Geometry File Format')) return '3dm';
  if (head.startsWith('glTF')) return 'glb';
  if (Buffer.from(bytes.subarray(0, 4096)).toString('latin1').replaceAll('\0', '').toUpperCase().includes('ISO-10303-21')) return 'step';
  if (looksLikeDxf(bytes)) return 'dxf';
  if (/[SG][ 0]{6}1/.test(Buffer.from(bytes.subarray(0, 400)).toString('latin1').replaceAll('\0', ''))) return 'iges';
  throw new InputError(bytes.length ? 'the body must be the bytes of a .3dm or .glb file, or STEP, IGES or DXF text' : 'the body is empty');
}

function readOptions(readers: Record<string, Reader>, query: URLSearchParams): Record<string, unknown> {
  return Object.fromEntries(
    [...new Set(query.keys())].map((given) => {
      const name = Object.keys(readers).find((known) => known.toLowerCase() === given.replaceAll('-', '').toLowerCase());
      if (!name) throw new InputError(`there is no option ${JSON.stringify(given)}: use ${Object.keys(readers).join(', ')}`);
      return within(name, () => [name, readers[name](query.getAll(given))]);
    }),
  );
}

export async function processFile(bytes: Uint8Array, name: string, query: string): Promise<object> {
  const operation = OPERATIONS.get(name);
  if (!operation) {
    throw new Refusal(404, `there is no operation ${JSON.stringify(name)} on files: use ${[...OPERATIONS.keys()].join(', ')}`);
  }
  const source = formatOfBytes(bytes);
  const { to = source, rhinoVersion, ...options } = readOptions(operation.options, new URLSearchParams(query));
  const format = String(to).toLowerCase().replace(/^\./, '');
  const [body, output] = [`the body.${source}`, `the result.${format}`];
  if (!/^\w+$/.test(format) || !isModelFile(output)) throw new InputError(`to must be ${MODEL_FILES.replaceAll('.', '')}`);
  const trim = name !== 'inspect' && !(isPatchOf(body, output) && ['reduce', 'convert'].includes(name) && !options.bands);
  // With no reader for files beside it, a .glb cannot make the server open anything.
  const input = await readModel(bytes, body, { trim });
  const outcome = await operation.run(input, (name === 'reduce' || name === 'convert' ? { ...options, format } : options) as never);
  if (name === 'inspect') return { report: outcome.report };
  const written = await writeModel(outcome.model, output, { rhinoVersion: rhinoVersion as number | undefined });
  let report = { ...outcome.report, notes: [...outcome.report.notes, ...written.notes] };
  if (name === 'reduce' && isReadBack(body, output, options.arcs)) {
    report = await proveDelivered(
      input,
      await readModel(written.bytes, output, { trim: false }),
      report as ReduceReport,
      options.angle as string | undefined,
    );
  }
  return { report, format, file: Buffer.from(written.bytes).toString('base64') };
}
