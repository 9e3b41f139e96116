/** `tolband serve`: the routes on a socket, with a pool of workers behind them. It keeps nothing between requests. */
import { once } from 'node:events';
import { STATUS_CODES, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { availableParallelism } from 'node:os';
import { getRequestListener } from '@hono/node-server';
import workerpool from 'workerpool';
import { RecyclingPool } from '../../src/pool.js';
import { InputError, messageOf } from '../../src/errors.js';
import { isLoopback } from './guard.js';
import { Refusal, errorReply, type Reply } from './refusal.js';
import { createRoutes, respond } from './routes.js';

const JOBS_PER_WORKER = 200;

export interface ServerOptions {
  /** 0 takes any that is free. */
  port: number;
  host: string;
  apiKey?: string;
  workers?: number;
  /** How many jobs may wait for a worker. */
  queue: number;
  /** Of one job, in seconds. */
  timeLimit: number;
  /** In megabytes. */
  bodyLimit: number;
}

export interface RunningServer {
  url: string;
  /** Answers the requests that are under way, and then stops. */
  close(): Promise<void>;
}

export async function startServer(options: ServerOptions, script = new URL('./worker.js', import.meta.url)): Promise<RunningServer> {
  const { port, host, workers = availableParallelism(), queue, timeLimit, bodyLimit } = options;
  const apiKey = options.apiKey?.trim() || undefined;
  if (!isLoopback(host) && apiKey === undefined) {
    throw new InputError(`other machines can reach ${host || 'every address'}, so it needs an API key: set TOLBAND_API_KEY`);
  }

  const pool = new RecyclingPool({ script, size: workers, jobsPerWorker: JOBS_PER_WORKER });
  const run = (job: string, parameters: unknown[]): Promise<Reply> =>
    pool.run<Reply>(job, parameters, 1000 * timeLimit).catch((error: unknown) => {
      throw error instanceof workerpool.Promise.TimeoutError
        ? new Refusal(408, `the job was stopped after ${timeLimit} s: see --time-limit`)
        : error;
    });
  const routes = createRoutes({ apiKey, bodyBytes: 1e6 * bodyLimit, capacity: workers + queue, run });
  const malformed = (error: unknown, status = 400): Reply =>
    errorReply(new Refusal(status, `the request could not be read: ${messageOf(error)}`));
  const listener = getRequestListener(routes.fetch, { overrideGlobalObjects: false, errorHandler: (error) => respond(malformed(error)) });
  const server = createServer({ requireHostHeader: false }, listener);
  server.on('clientError', (error: NodeJS.ErrnoException, socket) => {
    const { status, body } = malformed(error, error.code === 'ERR_HTTP_REQUEST_TIMEOUT' ? 408 : 400);
    if (!socket.writable) return void socket.destroy();
    socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\ncontent-type: application/json\r\nconnection: close\r\n\r\n${body}`, () =>
      socket.destroy(),
    );
  });

  await once(server.listen(port, host), 'listening').catch((error: NodeJS.ErrnoException) => {
    throw new InputError(
      error.code === 'EADDRINUSE'
        ? `port ${port} is in use: choose another with --port`
        : `cannot listen on ${host}:${port}: ${error.message}`,
    );
  });
  return {
    url: `http://${host.includes(':') ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      await once(server.close(), 'close');
      await pool.close();
    },
  };
}
