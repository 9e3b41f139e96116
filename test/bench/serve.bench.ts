/** The server's memory over 2,000 solves of the sample solid, from 4 clients. */
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { geometriesOf, post, requestOf } from '../support/hops.js';

const REPORT_MEMORY = 'data:text/javascript,process.on("message",()=>process.send(process.memoryUsage.rss()))';
const server = fork('dist/src/cli/main.js', ['serve', '--port', '0', '--workers', '2'], {
  execArgv: ['--import', REPORT_MEMORY],
  silent: true,
});
const [url] = /http:\S+/.exec(String(await once(server.stdout, 'data')));
const solid = geometriesOf('samples/vase.3dm').find((geometry) => geometry.isSolid);
const body = JSON.stringify(requestOf('reduce', { Geometry: [solid], Tolerance: [0.05], Polynomial: [true] }));

const start = performance.now();
const peaks = [];
for (let block = 0; block < 5; block++) {
  let peak = 0;
  for (let round = 0; round < 10; round++) {
    await Promise.all(
      Array.from({ length: 4 }, async () => {
        for (let i = 0; i < 10; i++) if ((await post(`${url}/solve`, body)).status !== 200) throw new Error('a solve failed');
      }),
    );
    server.send('memory');
    peak = Math.max(peak, (await once(server, 'message'))[0]);
  }
  peaks.push(Math.round(peak / 1e6));
}
console.log(`2000 solves in ${((performance.now() - start) / 1000).toFixed(0)} s; the most memory in each 400: ${peaks.join(', ')} MB`);
server.kill('SIGKILL');
