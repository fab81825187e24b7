import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { catalog } from '../data/catalog';
import { InputError } from '../data/errors';
import { BackendError } from '../engine';
import { methodsCommand } from './methods-command';
import { runCommand } from './run-command';

const BAD_INPUT = 2;

function printError(message: string): void {
  // File names may hold line breaks and terminal escapes.
  process.stderr.write(`credence: ${message.replaceAll(/\p{Cc}+/gu, ' ').trim()}\n`);
}

function commandLine(): Command {
  const program = new Command('credence')
    .description('Probabilistic learning on graphs and time series')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError: (message) => printError(message.replace(/^error: /, '')) });
  program
    .command('methods')
    .description('list the methods and their settings')
    .option('--json', 'print JSON')
    .action(methodsCommand);
  program
    .command('run')
    .description('fit a method, score it and predict the empty cells')
    .argument('<METHOD|NOTEBOOK.json|LINK>')
    .option('--data <CATALOG_ID>', `a data set: ${catalog.map((entry) => entry.id).join(', ')}`)
    .option('--input <ROLE=FILE...>', 'your own files, such as edges=links.csv nodes=values.csv')
    .option('--target <COLUMN,...>', 'the columns to predict')
    .option('--controls <COLUMN,...>', 'the control columns of a series')
    .addOption(
      new Option('--preset <PRESET>', 'the settings to start from (default: quick)').choices([
        'quick',
        'paper',
      ]),
    )
    .option('--set <NAME=VALUE...>', 'change a setting; see "credence methods"')
    .option(
      '--holdout <SHARE>',
      'the share of known values to score on (default: 0.2, or the data set’s split)',
    )
    .option('--seed <N>', 'the seed of the split and the method (default: 0)')
    .addOption(
      new Option('--backend <BACKEND>', 'where to compute (default: auto)').choices([
        'auto',
        'webgpu',
        'wasm',
      ]),
    )
    .option('--out <DIR>', 'write predictions.csv, metrics.json and notebook.json there')
    .option('--json', 'print the result as one JSON object')
    .action(runCommand);
  return program;
}

async function exitCode(): Promise<number> {
  try {
    await commandLine().parseAsync();
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
    const isExpected = error instanceof InputError || error instanceof BackendError;
    printError(isExpected ? error.message : `internal error: ${String(error)}`);
    return error instanceof InputError ? BAD_INPUT : 1;
  }
}

const code = await exitCode();
// Dawn keeps the event loop alive, so the process leaves by itself once its output has drained.
process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
