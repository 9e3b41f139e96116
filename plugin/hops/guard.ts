/** Who may use the server. */
import { createHash, timingSafeEqual } from 'node:crypto';
import { isIPv4 } from 'node:net';
import type { MiddlewareHandler } from 'hono';
import { Refusal } from './refusal.js';

export function isLoopback(host: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(host.toLowerCase()) || (isIPv4(host) && host.startsWith('127.'));
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function guard(apiKey: string | undefined): MiddlewareHandler {
  return async ({ req }, next) => {
    // A browser names the page behind every POST and every cross-origin read, and this server has no pages of its own.
    if (req.header('origin') !== undefined) throw new Refusal(403, 'requests from web pages are refused');
    // A page can point a name of its own at 127.0.0.1, and the request then carries that name.
    if (apiKey === undefined && !isLoopback(req.header('host')?.replace(/:\d+$/, '') ?? '')) {
      throw new Refusal(403, 'without an API key, the server answers only as localhost or 127.0.0.1');
    }
    // Hops sends the key with POSTs only, and a GET tells nothing but descriptions.
    const needsKey = apiKey !== undefined && !['GET', 'HEAD'].includes(req.method);
    if (needsKey && !timingSafeEqual(digest(req.header('RhinoComputeKey') ?? ''), digest(apiKey))) {
      throw new Refusal(401, 'the header RhinoComputeKey is missing or wrong');
    }
    await next();
  };
}
