import { existsSync, readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { runNode } from './cli.js';

const SHARED = resolve(import.meta.dirname, '../../../shared');

export const hasShared = existsSync(join(SHARED, 'data'));
export const sharedPath = (...parts) => join(SHARED, ...parts);
export const sharedFiles = (folder) => readdirSync(sharedPath(folder)).sort();

/** A suite on the real files beside the project. Without them it is skipped, and says so. */
export function describeShared(name, suite, folder = 'data') {
  if (existsSync(sharedPath(folder))) return describe(name, suite);
  console.warn(`Skipped "${name}": ../shared/${folder} is not here.`);
  return describe(name, () => it.skip('needs ../shared'));
}

/** What Open CASCADE finds in a STEP or IGES file, or in two. It must find no fault. */
export async function judgeExchange(...args) {
  const { status, stdout, stderr } = await runNode([sharedPath('tools/check-exchange.mjs'), ...args]);
  expect(status, stderr).toBe(0);
  return JSON.parse(stdout);
}
