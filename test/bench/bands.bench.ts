/** Annotating the sample vase: time, and the sizes of the record and the drawing, as the zone narrows. */
import { readFileSync } from 'node:fs';
import { readModel } from '../../src/formats/index.js';
import { BANDS_KEY } from '../../src/model/bands.js';
import { annotate } from '../../src/operations/annotate/index.js';

const source = await readModel(readFileSync(new URL('../../samples/vase.3dm', import.meta.url)), 'vase.3dm');
for (const options of [{ profile: 2 }, { profile: 0.2 }, { profile: 0.2, uz: -0.05 }]) {
  const start = process.cpuUsage();
  const { model, report } = await annotate(source, options);
  const seconds = process.cpuUsage(start).user / 1e6;
  const triangles = model.objects.reduce((sum, { geometry }) => sum + (geometry.triangles?.length ?? 0) / 3, 0);
  const [{ label, netSlack }] = report.objects[0].bands,
    kilobytes = Math.round(model.objects[0].userText[BANDS_KEY].length / 1000);
  console.log(
    `vase, ${label}: ${seconds.toFixed(1)} s of CPU, ${triangles} triangles, a record of ${kilobytes} kB, net slack ${netSlack.toPrecision(2)}`,
  );
}
