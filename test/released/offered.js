/** Readers of what a build offers, used both to record a release and to hold the present build against it. */

/** The names that the lines under a heading of `--help` define. */
function namesUnder(heading, help) {
  const [section] = help.split(`\n${heading}:\n`)[1].split('\n\n');
  return [...section.matchAll(/^ {2}([\w-]+(?:, [\w-]+)*)/gm)].flatMap(([, names]) => names.split(', '));
}

export const commandsIn = (help) => namesUnder('Commands', help).filter((name) => name !== 'help');
export const flagsIn = (help) => namesUnder('Options', help);

/** What a Grasshopper definition depends on: all but the wording. */
export function signatureOf({ Uri, Inputs, Outputs }) {
  const unworded = (parameters) => parameters.map(({ Description, ...rest }) => rest);
  return { Uri, Inputs: unworded(Inputs), Outputs: unworded(Outputs) };
}

/** The options of `POST /files/OPERATION`, which the server lists when it refuses an unknown one. */
export async function fileOptionsOf(url, operation, model) {
  const { errors } = await (await fetch(`${url}/files/${operation}?unheard-of`, { method: 'POST', body: model })).json();
  return errors[0].split(': use ')[1].split(', ');
}

/** As JSON would hold it, with typed arrays as plain ones. */
export const plain = (data) => JSON.parse(JSON.stringify(data, (_, value) => (ArrayBuffer.isView(value) ? [...value] : value)));
