#!/usr/bin/env node
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { InputError, messageOf } from '../errors.js';
import * as annotate from './commands/annotate.js';
import * as check from './commands/check.js';
import * as convert from './commands/convert.js';
import * as enclose from './commands/enclose.js';
import * as fill from './commands/fill.js';
import * as inspect from './commands/inspect.js';
import * as reduce from './commands/reduce.js';
import * as serve from './commands/serve.js';
import * as verify from './commands/verify.js';
import { withExamples } from './options.js';
import { printable } from './terminal.js';

const { version } = createRequire(import.meta.url)('tolband/package.json') as { version: string };

const program = new Command('tolband')
  .description('Lowers the degree of NURBS geometry with a proved error bound, and works with tolerance bands.')
  .version(version)
  .showHelpAfterError('(add --help for the options and examples)')
  .exitOverride();

for (const command of [inspect, reduce, verify, enclose, fill, annotate, check, convert, serve]) command.register(program);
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
