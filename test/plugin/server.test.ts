import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { connect } from 'node:net';
import { json, text } from 'node:stream/consumers';
import { expect, it, onTestFinished, vi } from 'vitest';
import { BIN, tolbandProcess } from '../support/cli.js';
import { post, serve } from '../support/hops.js';

const MOODY = new URL('./moody-worker.js', import.meta.url);

async function started(...args) {
  const { url, close } = await serve(...args);
  onTestFinished(close);
  return url;
}

it('a crashed, failing or stuck job costs that request only, and the queue is bounded', async () => {
  const url = await started({ workers: 1, queue: 1, timeLimit: 5 }, MOODY);
  for (const order of ['crash', 'throw']) {
    expect(await post(`${url}/solve`, order)).toMatchObject({ status: 500, errors: [expect.stringMatching(/^tolband failed/)] });
    expect((await post(`${url}/solve`, 'work')).status).toBe(200);
  }
  const jobsAre = (count) => vi.waitFor(async () => expect((await (await fetch(`${url}/health`)).json()).jobs).toBe(count), 60_000);
  const stuck = post(`${url}/solve`, 'hang');
  await jobsAre(1);
  const waiting = post(`${url}/solve`, 'work');
  await jobsAre(2);
  expect(await post(`${url}/solve`, 'work')).toMatchObject({ status: 503, errors: [expect.stringMatching(/busy/)] });
  expect([(await stuck).status, (await waiting).status]).toEqual([408, 200]);
  await jobsAre(0);
});

it('replaces its workers as they age', async () => {
  const url = await started({ workers: 1 }, MOODY);
  const threads = new Set();
  for (let i = 0; i < 210; i++) threads.add((await post(`${url}/solve`, 'work')).threadId);
  expect(threads.size).toBe(2);
});

it('limits the body, with or without a length', async () => {
  const url = await started({ bodyLimit: 0.001 }, MOODY);
  expect(await post(`${url}/solve`, 'x'.repeat(1001))).toMatchObject({ status: 413, errors: [expect.stringMatching(/larger than/)] });
  expect((await fetch(`${url}/solve`, { method: 'POST', body: new Blob(['x'.repeat(1001)]).stream(), duplex: 'half' })).status).toBe(413);
  expect((await post(`${url}/solve`, 'x'.repeat(1000))).status).toBe(200);
});

it('wants its key on POSTs, and not on the GET that Hops sends without it', async () => {
  const url = await started({ apiKey: 'open sesame' }, MOODY);
  const statusWith = async (headers) => (await post(`${url}/solve`, 'work', headers)).status;
  expect([
    await statusWith({}),
    await statusWith({ RhinoComputeKey: 'open' }),
    await statusWith({ RhinoComputeKey: 'open sesame' }),
  ]).toEqual([401, 401, 200]);
  expect((await fetch(`${url}/reduce`)).status).toBe(200);
});

it.each([[{ origin: 'https://pages.example' }], [{ origin: 'null' }], [{ host: 'rebound.example:5000' }], [{ host: '127.0.0.1.example' }]])(
  'refuses a web page: %j',
  async (headers) => {
    const [response] = await once(request(`${await started({}, MOODY)}/solve`, { method: 'POST', headers }).end('work'), 'response');
    expect([response.statusCode, response.headers['access-control-allow-origin'], (await json(response)).errors.length]).toEqual([
      403,
      undefined,
      1,
    ]);
  },
);

it('answers what is not HTTP in JSON too', async () => {
  const { port } = new URL(await started({}, MOODY));
  expect(await text(connect(Number(port), '127.0.0.1').end('hello\r\n\r\n'))).toMatch(
    /^HTTP\/1.1 400[^]*"errors":\["the request could not be read/,
  );
});

it('reads only a name from a pointer, and fetches nothing', async () => {
  const visits = vi.fn((_, response) => response.end());
  const bystander = createServer(visits).listen(0, '127.0.0.1');
  await once(bystander, 'listening');
  onTestFinished(() => void bystander.close());
  const url = await started();
  expect((await post(`${url}/io`, { pointer: `http://127.0.0.1:${bystander.address().port}/check.gh` })).CacheKey).toBe('check');
  expect((await post(`${url}/io`, { pointer: `http://127.0.0.1:${bystander.address().port}/other.gh` })).status).toBe(404);
  expect(visits).not.toHaveBeenCalled();
});

it('starts from the command line on loopback, and stops on a signal', async () => {
  const child = spawn(process.execPath, [BIN, 'serve', '--port', '0']);
  onTestFinished(() => void child.kill('SIGKILL'));
  const [url, port] = /http:\/\/127\.0\.0\.1:(\d+)/.exec(String(await once(child.stdout, 'data')));
  expect(await (await fetch(`${url}/health`)).json()).toMatchObject({ status: 'ok' });
  expect(await tolbandProcess('serve', '--port', port)).toMatchObject({ status: 2, stderr: expect.stringContaining('is in use') });
  child.kill('SIGTERM');
  expect(await once(child, 'exit')).toEqual([0, null]);
});

it('will not listen beyond loopback without a key', async () => {
  await expect(serve({ host: '0.0.0.0' })).rejects.toThrow(/needs an API key/);
});
