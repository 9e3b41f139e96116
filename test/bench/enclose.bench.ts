/** How thin and how quick each way of enclosing is. Times are CPU times. */
import { readFileSync } from 'node:fs';
import { readModel } from '../../dist/src/index.js';
import { enclose } from '../../dist/src/operations/enclose.js';

async function measure(name, options) {
  const model = await readModel(readFileSync(`samples/${name}`), name);
  const start = process.cpuUsage();
  const rows = (await enclose(model, options)).report.objects.filter(({ nets }) => nets);
  const { user, system } = process.cpuUsage(start);
  const most = (key) => Math.max(...rows.map((row) => row[key] ?? 0)).toPrecision(3);
  const figures = `thickness ${most('thickness')} (source ${most('sourceThickness')}), width ${most('width')} ${model.units}`;
  console.log(`enclose ${name} ${JSON.stringify(options)}: ${figures}, ${((user + system) / 1e6).toFixed(2)} s`);
}

for (const options of [{ refine: 0 }, { method: 'analytic' }, { method: 'hybrid' }, {}]) {
  await measure('octant.json', { degree: 4, ...options });
}
for (const options of [{ refine: 0 }, { method: 'hybrid' }, {}]) await measure('hull.3dm', { degree: 3, ...options });
