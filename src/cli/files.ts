/** The file system, with errors in the user's terms and writes that are whole or not there. */
import { createHash, randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { access, open, readFile, readdir, realpath, rename, rm, stat } from 'node:fs/promises';
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError, located, messageOf } from '../errors.js';
import { readModel, refuseBadSize } from '../formats/index.js';
import type { Model } from '../model/model.js';

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file or folder',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'a part of its path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the disk is read-only',
  ENAMETOOLONG: 'its name is too long',
};

export function fileError(path: string, error: unknown): unknown {
  const { code } = error as NodeJS.ErrnoException;
  return located(path, code ? new InputError(CAUSES[code] ?? messageOf(error)) : error);
}

export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const status = await stat(path);
    if (status.isFile()) refuseBadSize(status.size);
    return await readFile(path);
  } catch (error) {
    throw fileError(path, error);
  }
}

/** Reads from a file's own folder and below it, and follows no link out of there. */
export function readerBeside(path: string): (name: string) => Promise<Uint8Array> {
  return async (name) => {
    const folder = await realpath(dirname(path));
    const leaves = (target: string): boolean => isAbsolute(relative(folder, target)) || relative(folder, target).split(sep)[0] === '..';
    const target = resolve(folder, name);
    const real = leaves(target) ? target : await realpath(target).catch((error: unknown) => Promise.reject(fileError(name, error)));
    if (leaves(real)) throw new InputError(`${name}: only files beside the model are read`);
    return readBytes(real);
  };
}

export async function loadModel(path: string, trim = true): Promise<Model> {
  return readModel(await readBytes(path), path, { readBeside: readerBeside(path), trim });
}

async function identityOf(path: string): Promise<string> {
  const status = await stat(path, { bigint: true }).catch(() => undefined);
  return status?.ino ? `${status.dev}:${status.ino}` : resolve(path);
}

/** Before any work is done: each output can be written, and is neither an input nor another output, by any name. */
export async function checkOutputs(inputs: readonly string[], outputs: readonly string[]): Promise<void> {
  const taken = new Map<string, string>();
  for (const input of inputs) taken.set(await identityOf(input), 'it is also an input, which is never overwritten');
  for (const output of outputs) {
    const identity = await identityOf(output);
    if (taken.has(identity)) throw new InputError(`${output}: ${taken.get(identity)}: choose another name`);
    taken.set(identity, 'it is named for two outputs');
    if ((await stat(output).catch(() => undefined))?.isDirectory()) throw new InputError(`${output}: it is a folder`);
    await access(dirname(output), constants.W_OK).catch((error: unknown) => Promise.reject(fileError(dirname(output), error)));
  }
}

export interface OutputFile {
  path: string;
  content: string | Uint8Array;
}

const PARTIAL_SUFFIX = '.tolband-partial';

/** A hash stands for the name, which may already be as long as a name can be. */
function partialPrefix(path: string): string {
  return `.${createHash('sha256').update(basename(path)).digest('hex').slice(0, 12)}`;
}

/** Removes what a killed run left of these outputs. */
export async function removePartials(paths: readonly string[]): Promise<void> {
  const prefixes = new Set(paths.map((path) => join(dirname(path), partialPrefix(path))));
  for (const folder of new Set(paths.map((path) => dirname(path)))) {
    for (const name of await readdir(folder)) {
      if (name.endsWith(PARTIAL_SUFFIX) && prefixes.has(join(folder, name.slice(0, name.indexOf('-'))))) {
        await rm(join(folder, name), { force: true });
      }
    }
  }
}

/** Writes every file under a temporary name, and renames them once all are on the disk. */
export async function writeFiles(files: readonly OutputFile[]): Promise<void> {
  const partial = files.map(({ path }) => join(dirname(path), `${partialPrefix(path)}-${randomUUID().slice(0, 8)}${PARTIAL_SUFFIX}`));
  let at = 0;
  try {
    for (at = 0; at < files.length; at++) {
      const handle = await open(partial[at], 'wx');
      await handle
        .writeFile(files[at].content)
        .then(() => handle.sync())
        .finally(() => handle.close());
    }
    for (at = 0; at < files.length; at++) await rename(partial[at], files[at].path);
  } catch (error) {
    await Promise.all(partial.map((path) => rm(path, { force: true })));
    throw fileError(files[at].path, error);
  }
}
