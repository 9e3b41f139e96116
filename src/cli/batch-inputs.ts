/** Which files a batch reads, and where each result goes. */
import { readdir, realpath, stat } from 'node:fs/promises';
import { basename, join, resolve } from 'node:path';
import { InputError } from '../errors.js';
import { MODEL_FILES } from '../file-kinds.js';
import { isModelFile } from '../formats/index.js';
import { fileError } from './files.js';

export interface BatchFile {
  input: string;
  output: string;
  /** Whether it was met in a folder, and not named by the user. */
  found: boolean;
}

/** Model files below a folder, by their paths from it. Hidden files, linked folders and `avoid` are passed over. */
async function modelsBelow(root: string, folder: string, avoid: string): Promise<string[]> {
  const entries = await readdir(join(root, folder), { withFileTypes: true }).catch((error: unknown) =>
    Promise.reject(fileError(join(root, folder), error)),
  );
  const found: string[][] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.')).sort((a, b) => (a.name < b.name ? -1 : 1))) {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) found.push(isModelFile(entry.name) ? [path] : []);
    else if ((await realpath(join(root, path))) !== avoid) found.push(await modelsBelow(root, path, avoid));
  }
  return found.flat();
}

/** A folder's results keep its subfolders. With a `format`, they get its extension. */
export async function listBatch(inputs: readonly string[], outDir: string, format?: string): Promise<BatchFile[]> {
  const avoid = await realpath(outDir).catch(() => resolve(outDir));
  const files = new Map<string, BatchFile>();
  for (const input of inputs) {
    const found = (await stat(input).catch(() => undefined))?.isDirectory() ?? false;
    for (const path of found ? await modelsBelow(input, '', avoid) : [basename(input)]) {
      const file = {
        input: found ? join(input, path) : input,
        output: join(outDir, format ? path.replace(/\.[^./\\]*$|$/, `.${format}`) : path),
        found,
      };
      const rival = files.get(file.output)?.input;
      if (rival !== undefined && resolve(rival) !== resolve(file.input)) {
        throw new InputError(`${rival} and ${file.input} would both be written to ${file.output}: give a folder that holds them both`);
      }
      files.set(file.output, file);
    }
  }
  if (!files.size) throw new InputError(`${inputs.join(', ')}: there is no ${MODEL_FILES} file in it`);
  return [...files.values()];
}
