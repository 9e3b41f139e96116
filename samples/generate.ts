/** Writes the files of every module in sources/, or of those named: `npx tsx samples/generate.ts [hull ...]`. */
import { readdir, writeFile } from 'node:fs/promises';
import { basename } from 'node:path';
import { writeModel } from '../src/formats/index.js';
import type { Model } from '../src/model/model.js';

interface SampleSource {
  files(): Promise<Record<string, Model | string>>;
}

const named = process.argv.slice(2);
const all = (await readdir(new URL('sources/', import.meta.url)))
  .filter((file) => file.endsWith('.ts'))
  .map((file) => basename(file, '.ts'));

const written = new Set<string>();
for (const name of named.length ? named : all.sort()) {
  const source: SampleSource = await import(`./sources/${name}.js`);
  for (const [fileName, content] of Object.entries(await source.files())) {
    if (written.size === written.add(fileName).size) throw new Error(`two sources make ${fileName}`);
    const { bytes, notes } = typeof content === 'string' ? { bytes: content, notes: [] } : await writeModel(content, fileName);
    await writeFile(new URL(fileName, import.meta.url), bytes);
    console.log([`Wrote samples/${fileName}`, ...notes].join('\n  '));
  }
}
