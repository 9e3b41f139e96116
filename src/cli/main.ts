#!/usr/bin/env node
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors.js';
import { withExamples } from './options.js';
import { printable } from './terminal.js';

const { version } = createRequire(import.meta.url)('tolband/package.json') as { version: string };

const program = new Command('tolband')
  .description('Lowers the degree of NURBS geometry with a proved error bound, and works with tolerance bands.')
  .version(version)
  .showHelpAfterError('(add --help for the options and examples)')
  .exitOverride();

for (const name of ['inspect', 'reduce', 'verify', 'enclose', 'fill', 'annotate', 'check', 'convert', 'serve']) {
  if (['js', 'ts'].some((ending) => existsSync(new URL(`./commands/${name}.${ending}`, import.meta.url)))) (await import(`./commands/${name}.js`)).register(program);
}
withExamples(program, 'tolband reduce model.3dm -o cubic.3dm --polynomial', 'tolband verify model.3dm cubic.3dm', 'tolband reduce --help');

// A reader that has had enough, such as `head`, is no error.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

try {
  await program.parseAsync();
} catch (error) {
  if (process.env.TOLBAND_DEBUG) console.error(error);
  if (!(error instanceof CommanderError)) {
    const advice = error instanceof InputError ? '' : '\nThis is a fault in tolband. TOLBAND_DEBUG=1 shows where.';
    console.error(`tolband: ${printable(messageOf(error))}${advice}`);
  }
  process.exitCode = error instanceof CommanderError && error.exitCode === 0 ? 0 : 2;
}
