import { Hono, type Context } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import { describeComponent } from './component.js';
import { COMPONENTS, componentNamed } from './components/index.js';
import { guard } from './guard.js';
import { Refusal, errorReply, type Reply } from './refusal.js';

export interface RouteOptions {
  apiKey?: string;
  bodyBytes: number;
  /** How many jobs may be uploading, waiting or running at once. */
  capacity: number;
  run(job: string, parameters: unknown[]): Promise<Reply>;
}

export function respond({ status, body }: Reply): Response {
  return new Response(body, {
    status,
    headers: {
      'content-type': 'application/json; charset=utf-8',
      'x-content-type-options': 'nosniff',
      ...(status === 503 && { 'retry-after': '1' }),
    },
  });
}

export function createRoutes({ apiKey, bodyBytes, capacity, run }: RouteOptions): Hono {
  const app = new Hono({ strict: false });
  let jobs = 0;
  const dispatch = async ({ req }: Context, job: string, ...parameters: unknown[]): Promise<Response> =>
    respond(await run(job, [new Uint8Array(await req.arrayBuffer()), ...parameters]));

  app.use(guard(apiKey));
  // A place is taken before the body is read, so that the queue also bounds the memory that bodies hold.
  app.post(
    '*',
    async (_, next) => {
      if (jobs >= capacity) throw new Refusal(503, 'the server is busy: try again in a moment');
      jobs++;
      await next().finally(() => jobs--);
    },
    bodyLimit({
      maxSize: bodyBytes,
      onError: () => respond(errorReply(new Refusal(413, `the body is larger than ${bodyBytes / 1e6} MB: see --body-limit`))),
    }),
  );

  app.get('/', (c) => c.json(COMPONENTS.map(describeComponent)));
  app.on('GET', ['/health', '/healthcheck'], (c) => c.json({ status: 'ok', jobs, capacity }));
  app.get('/:name', (c) => c.json(describeComponent(componentNamed(c.req.param('name')))));
  app.on('POST', ['/solve', '/grasshopper'], (c) => dispatch(c, 'solve'));
  app.post('/io', (c) => dispatch(c, 'describe'));
  app.post('/files/:operation', (c) => dispatch(c, 'processFile', c.req.param('operation'), new URL(c.req.url).search));
  app.notFound(({ req }) =>
    respond(errorReply(new Refusal(404, `there is no route ${req.method} ${req.path}: GET / lists the components`))),
  );
  app.onError((error) => respond(errorReply(error)));
  return app;
}
