/**
 * Pins a release: `node test/released/record.js CHECKOUT NAME` has the built CHECKOUT write test/released/NAME from its own samples.
 * What is in that folder is then never changed.
 */
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { commandsIn, fileOptionsOf, flagsIn, plain, signatureOf } from './offered.js';

if (process.argv.length !== 4) throw new Error('usage: node test/released/record.js CHECKOUT NAME');
const checkout = resolve(process.argv[2]);
const folder = join(import.meta.dirname, process.argv[3]);
mkdirSync(folder);
process.chdir(folder);

const manifest = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));
const load = (path) => import(pathToFileURL(join(checkout, path)));
const tolband = (...args) => execFileSync(process.execPath, [join(checkout, manifest.bin.tolband), ...args], { encoding: 'utf8' });
const run = (line) => tolband(...line.split(' '));
const library = await load(manifest.exports['.'].default);
const open = (path) => library.readModel(readFileSync(path), path);
const sample = (name) => join(checkout, 'samples', name);
const recordOf = async (keys, valueOf) => Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await valueOf(key)])));

function save(name, record) {
  const lines = Object.entries(record).map(([key, value]) => `${JSON.stringify(key)}:${JSON.stringify(value)}`);
  writeFileSync(name, `{\n${lines.join(',\n')}\n}\n`);
}

async function joinSamples(name, ...samples) {
  const models = await Promise.all(samples.map((each) => open(sample(each))));
  writeFileSync(name, library.stringifyModel({ ...models[0], objects: models.flatMap(({ objects }) => objects) }));
}

await joinSamples('part.json', 'vase.3dm', 'curves.json');
await joinSamples('nets.json', 'curves.json', 'octant.json');
copyFileSync(sample('curves.json'), 'source.json');
copyFileSync(sample('canopy.3dm'), 'canopy.3dm');
save('tolerances.json', {
  format: 'tolband-tolerances',
  version: 1,
  units: 'mm',
  callouts: [
    { comment: 'The base', name: 'vase', faces: [3], profile: 8, unequal: 3, datums: ['A', 'B'] },
    { id: 'arc', profile: '0.2in', profileEnd: '0.3in' },
  ],
});
writeFileSync('points.csv', 'x,y,z\n0,0,0.5\n20,0,-1\n0,20,2\n-20,-10,0.25\n160,0,0\n120,40,0\n');

run('inspect part.json --polynomial --report report-inspect.json');
run('reduce source.json -o reduced.3dm --polynomial --tolerance 0.5 --report report-reduce.json');
run('reduce source.json --out-dir batch --tolerance 0.5 --report report-batch.json');
run('verify source.json reduced.3dm --report report-verify.json');
run('convert reduced.3dm -o reduced.gltf --chord-tolerance 5 --report report-convert.json');
run('fill canopy.3dm -o filled.3dm --report report-fill.json');
const FORMATS = ['json', '3dm', 'glb'];
for (const format of FORMATS) {
  run(`enclose nets.json -o enclosed.${format} --degree 3 --no-draw --chord-tolerance 5 --report report-enclose.json`);
  run(`annotate part.json -o banded.${format} --spec tolerances.json --chord-tolerance 20 --report report-annotate.json`);
}
run('check banded.3dm points.csv --report report-check.json');
run('check points.csv --form flatness --report report-check-form.json');

const models = ['reduced.3dm', 'reduced.gltf', 'filled.3dm', ...FORMATS.flatMap((format) => [`enclosed.${format}`, `banded.${format}`])];
save('contents.json', await recordOf(models, async (name) => JSON.parse(library.stringifyModel(await open(name)))));
save('records.json', {
  callouts: library.parseTolerances(readFileSync('tolerances.json')),
  bands: plain((await open('banded.json')).objects.flatMap(library.readBands)),
});

const entries = Object.keys(manifest.exports).filter((entry) => manifest.exports[entry].default);
save('offered.json', {
  ...(await recordOf(entries, async (entry) => Object.keys(await load(manifest.exports[entry].default)))),
  ...(await recordOf(commandsIn(tolband('--help')), (command) => flagsIn(tolband(command, '--help')))),
});

const { startServer } = await load('dist/plugin/hops/server.js');
const { url, close } = await startServer({ port: 0, host: '127.0.0.1', workers: 1, queue: 32, timeLimit: 90, bodyLimit: 100 });
const OPERATIONS = ['inspect', 'reduce', 'enclose', 'fill', 'annotate', 'convert'];
save('server.json', {
  components: (await (await fetch(url)).json()).map(signatureOf),
  files: await recordOf(OPERATIONS, (operation) => fileOptionsOf(url, operation, readFileSync('filled.3dm'))),
});
await close();

for (const name of ['part.json', 'nets.json', 'canopy.3dm', 'batch']) rmSync(name, { recursive: true });
