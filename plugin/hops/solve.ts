/** One solve: Grasshopper trees in, a component run on each item, and trees out. */
import { InputError, located, within } from '../../src/errors.js';
import { isRecord, parseJson } from '../../src/formats/text.js';
import { findUnits } from '../../src/model/units.js';
import { describeComponent, type Component, type Document, type Parameter } from './component.js';
import { componentNamed } from './components/index.js';
import { Refusal } from './refusal.js';
import { field, readNumber, readValue, writeValue, type Item, type Value } from './values.js';

/** Values by the path of their branch, which is written as in `0;1`. */
type Tree = Map<string, Value[]>;

/** A `pointer` may be a whole URL, and `algo` is base64. Only a name is read from either, and nothing is fetched. */
function componentOf(request: unknown): Component {
  if (!isRecord(request)) throw new InputError('the body must be a JSON object');
  const [pointer, algo] = [field(request, 'pointer'), field(request, 'algo')];
  if (typeof pointer === 'string' && pointer) return componentNamed(pointer.split(/[?#]/)[0].split(/[/\\]/).findLast(Boolean) ?? '');
  if (typeof algo !== 'string' || !algo) throw new InputError('name a component in "pointer"');
  if (algo.length > 100) {
    throw new InputError('this server runs its own components, and no Grasshopper definitions: send a name such as "reduce"');
  }
  return componentNamed(Buffer.from(algo, 'base64').toString());
}

async function readTree({ kind, minimum = -Infinity, maximum = Infinity }: Parameter, branches: unknown): Promise<Tree> {
  if (!isRecord(branches)) throw new InputError('its InnerTree must be an object');
  const tree: Tree = new Map();
  for (const [key, items] of Object.entries(branches)) {
    const path =
      key
        .replace(/[{}\s]/g, '')
        .split(';')
        .filter(Boolean)
        .join(';') || '0';
    if (!/^[\d;]+$/.test(path) || !Array.isArray(items)) {
      throw new InputError(`${JSON.stringify(key.slice(0, 40))} is not a branch with a list of items`);
    }
    const values = tree.get(path) ?? [];
    for (const item of items) {
      try {
        const value = await readValue(kind, item);
        if (typeof value === 'number' && value < minimum) throw new InputError(`${value} is less than ${minimum}`);
        if (typeof value === 'number' && value > maximum) throw new InputError(`${value} is more than ${maximum}`);
        values.push(value);
      } catch (error) {
        throw located(`item {${path}}[${values.length}]`, error);
      }
    }
    tree.set(path, values);
  }
  return tree;
}

async function readInputs({ name, inputs }: Component, values: unknown): Promise<Map<string, Tree>> {
  if (!Array.isArray(values)) throw new InputError('"values" must be a list');
  const trees = new Map<string, Tree>();
  for (const value of values) {
    const given = field(value, 'ParamName');
    if (typeof given !== 'string') throw new InputError('each entry of "values" needs a ParamName');
    const input = Object.keys(inputs).find((known) => known.toLowerCase() === given.replace(/^RH_IN:/i, '').toLowerCase());
    // These words, with this status, make Hops fetch the description again.
    if (!input) {
      throw new Refusal(
        500,
        'Bad inputs',
        `${name} has no input ${JSON.stringify(given.slice(0, 40))}: it has ${Object.keys(inputs).join(', ')}`,
      );
    }
    trees.set(
      input,
      await readTree(inputs[input], field(value, 'InnerTree') ?? {}).catch((error: unknown) => Promise.reject(located(input, error))),
    );
  }
  for (const [input, { default: fallback }] of Object.entries(inputs)) {
    if (fallback === undefined && !trees.get(input)?.size) throw new InputError(`the input ${input} is empty`);
  }
  return trees;
}

/** As in Grasshopper: branches pair up in order and so do their items, and the shorter side repeats its last. */
function* callsOf({ inputs }: Component, trees: Map<string, Tree>): Generator<{ path: string; calls: Record<string, Value | Value[]>[] }> {
  const columns = Object.entries(inputs).map(([name, input]) => ({ name, input, branches: [...(trees.get(name) ?? [])] }));
  const longest = columns.reduce((most, column) => (column.branches.length > most.branches.length ? column : most));
  for (const [index, [path]] of longest.branches.entries()) {
    const lists = columns.map(({ input, branches }) => {
      const values = branches[Math.min(index, branches.length - 1)]?.[1] ?? [];
      return values.length || input.default === undefined ? values : [input.default];
    });
    const count = lists.some((list) => !list.length)
      ? 0
      : Math.max(...lists.map((list, k) => (columns[k].input.access === 'list' ? 1 : list.length)));
    const call = (i: number): Record<string, Value | Value[]> =>
      Object.fromEntries(
        columns.map(({ name, input }, k) => [name, input.access === 'list' ? lists[k] : lists[k][Math.min(i, lists[k].length - 1)]]),
      );
    yield { path, calls: Array.from({ length: count }, (_, i) => call(i)) };
  }
}

function settingsOf(request: unknown): Pick<Document, 'units' | 'tolerance' | 'angleTolerance'> {
  const units = field(request, 'modelunits');
  const [tolerance, angleTolerance] = ['absolutetolerance', 'angletolerance'].map((name) =>
    within(name, () => readNumber(field(request, name) ?? 0)),
  );
  return {
    units: (typeof units === 'string' && findUnits(units)) || 'none',
    ...(tolerance > 0 && { tolerance }),
    ...(angleTolerance > 0 && { angleTolerance }),
  };
}

/** The reply to `POST /solve` and `POST /grasshopper`. */
export async function solve(body: Uint8Array): Promise<object> {
  const request = parseJson(body);
  const component = componentOf(request);
  const settings = settingsOf(request);
  const trees = await readInputs(component, field(request, 'values') ?? []);
  const [warnings, errors] = [new Set<string>(), new Set<string>()];
  const outputs = Object.entries(component.outputs).map(([name, output]) => ({ name, output, tree: {} as Record<string, Item[]> }));
  const goesByItem = Object.values(component.inputs).some(({ access }) => access === 'tree');
  for (const { path, calls } of callsOf(component, trees)) {
    for (const { output, tree } of outputs) if (output.access !== 'list' || !calls.length) tree[`{${path}}`] = [];
    for (const [index, call] of calls.entries()) {
      const place = `{${path}}[${index}]`;
      const document: Document = {
        ...settings,
        warn: (message) => warnings.add(message),
        fail: (message) => errors.add(`${place}: ${message}`),
      };
      const results = await component.solve(call as never, document).catch((error: unknown) => Promise.reject(located(place, error)));
      for (const { name, output, tree } of outputs) {
        const result = results[name];
        const isList = output.access === 'list';
        // A list for each item needs a branch for each item.
        const items = (tree[isList && (goesByItem || calls.length > 1) ? `{${path};${index}}` : `{${path}}`] ??= []);
        for (const value of (result === undefined ? [] : isList ? result : [result]) as Value[]) {
          items.push(await writeValue(output.kind, value));
        }
      }
    }
  }
  return { values: outputs.map(({ name, tree }) => ({ ParamName: name, InnerTree: tree })), warnings: [...warnings], errors: [...errors] };
}

/** The reply to `POST /io`. */
export async function describe(body: Uint8Array): Promise<object> {
  const component = componentOf(parseJson(body));
  return {
    ...describeComponent(component),
    CacheKey: component.name,
    InputNames: Object.keys(component.inputs),
    OutputNames: Object.keys(component.outputs),
  };
}
