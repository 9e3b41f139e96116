/** Flags that several commands share. This loads with `--help`, so it imports nothing heavy. */
import { InvalidArgumentError, type Command } from 'commander';
import { LIMITS } from '../limits.js';

export interface ReportFlags {
  json?: boolean;
  report?: string;
}

export interface OutputFlags {
  output?: string;
  rhinoVersion?: number;
  meshes?: boolean;
  chordTolerance?: string;
}

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const plain = text.normalize('NFKC').trim();
    const value = /^\+?\d+(\.0+)?$/.test(plain) ? Number(plain) : NaN;
    if (!(value >= least && value <= most)) throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
    return value;
  };
}

/** One of some words, in any letter case. */
export function oneOf<Word extends string>(words: readonly Word[]): (text: string) => Word {
  return (text) => {
    const word = words.find((candidate) => candidate === text.trim().toLowerCase());
    if (!word) throw new InvalidArgumentError(`It must be one of ${words.join(', ')}.`);
    return word;
  };
}

export function repeated(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function withReportFlags(command: Command): Command {
  return command
    .option('--json', 'print the report as JSON, and nothing else')
    .option('--report <file>', 'write the report as .json or .html');
}

/** How a model is written. The command declares `-o, --output` itself. */
export function withOutputFlags(command: Command): Command {
  return command
    .option('--rhino-version <n>', "the .3dm version to write, 5 to 8 (default: the input's, at least 5)", wholeNumber(5, 8))
    .option('--meshes', 'store render meshes on .3dm faces that lack them')
    .option('--chord-tolerance <length>', "how far those meshes, and a glTF file's, may be from the surfaces");
}

export function withSelectionFlags(command: Command): Command {
  return command
    .option('--layer <name>', 'take the objects on this layer (repeatable)', repeated)
    .option('--name <name>', 'take the objects with this name (repeatable)', repeated)
    .option('--id <id>', 'take the object with this id (repeatable)', repeated);
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  ${example}`).join('\n')}`);
}

export function withTargetFlags(command: Command): Command {
  return command
    .option('-d, --degree <n>', 'the highest degree that the receiving system takes', wholeNumber(1, LIMITS.degree), 3)
    .option('--polynomial', 'it takes no weights either, so circles are approximated too');
}
