import { Command, CommanderError, Option } from 'commander';
import { version } from '../../package.json';
import { InputError } from '../data/errors';
import { Question } from '../data/reading';
import { BackendError } from '../engine';
import { onlineMethods } from '../methods/registry';
import { Interrupted } from '../notebook/checkpoints';
import { dataCommand } from './data-command';
import { deviceCommand } from './device-command';
import { inspectCommand } from './inspect-command';
import { methodsCommand } from './methods-command';
import { loadPlugins } from './plugins';
import { printable, Unfinished } from './print';
import { withAnswers, withReadingFlags } from './reading-flags';
import { predictCommand, runCommand } from './run-command';
import { serveCommand } from './serve-command';
import { streamCommand } from './stream-command';
import { mergeCommand } from './sweep/merge-command';
import { sweepCommand } from './sweep/sweep-command';

const BAD_INPUT = 2;
/** As a shell reports Ctrl-C. */
const INTERRUPTED = 130;

function printError(message: string): void {
  process.stderr.write(`credence: ${printable(message).trim()}\n`);
}

const presetOption = (): Option =>
  new Option('--preset <PRESET>', 'the settings to start from (default: quick)').choices(['quick', 'paper']);
const backendOption = (): Option =>
  new Option('--backend <BACKEND>', 'where to compute (default: auto)').choices(['auto', 'webgpu', 'wasm']);

function withResultFlags(command: Command): Command {
  return command
    .option('--samples <N>', 'also write so many joint draws from the posterior, as samples.npz')
    .option('--onnx', 'also write the network as METHOD.onnx, once onnxruntime-web agrees with it')
    .option('--xlsx', 'also write predictions.xlsx, in which every id stays text')
    .option('--json', 'print the result as one JSON object');
}

function commandLine(): Command {
  const program = new Command('credence')
    .description('Probabilistic learning on graphs and time series')
    .version(version)
    .option(
      '--plugin <FILE>',
      'first run a module of yours that calls defineMethod; may be repeated',
      (path: string, paths?: string[]) => [...(paths ?? []), path],
    )
    .hook('preAction', (command) => loadPlugins(command.opts<{ plugin?: string[] }>().plugin ?? []))
    .exitOverride()
    .configureOutput({ outputError: (message) => printError(message.replace(/^error: /, '')) });
  program
    .command('methods')
    .description('list the methods and their settings')
    .option('--json', 'print JSON')
    .action(methodsCommand);
  program
    .command('data')
    .description('list the data sets, with their credit and licence')
    .option('--json', 'print JSON')
    .action(dataCommand);
  program
    .command('device')
    .description('check every kernel on this machine against the CPU, and time both back ends')
    .action(deviceCommand);
  const inspect = program
    .command('inspect')
    .description('show how files are read, and which methods fit them')
    .argument('<[ROLE=]FILE...>')
    .option('--task <TASK>', 'what the files are for')
    .option('--target <COLUMN,...>', 'the columns to predict')
    .option('--controls <COLUMN,...>', 'the control columns of a series')
    .option('--json', 'print JSON')
    .action(inspectCommand);
  const run = program
    .command('run')
    .description('fit a method, score it and predict the empty cells')
    .argument('<METHOD|NOTEBOOK.json|LINK>')
    .option('--data <CATALOG_ID>', 'a data set; see "credence data"')
    .option('--input <ROLE=FILE...>', 'your own files, such as edges=links.csv nodes=values.csv')
    .option('--target <COLUMN,...>', 'the columns to predict')
    .option('--controls <COLUMN,...>', 'the control columns of a series')
    .addOption(presetOption())
    .option('--set <NAME=VALUE...>', 'change a setting; see "credence methods"')
    .option(
      '--holdout <SHARE>',
      'the share of known values to score on (default: 0.2, or the data set’s split)',
    )
    .option('--seed <N>', 'the seed of the split and the method (default: 0)')
    .addOption(backendOption())
    .option(
      '--out <DIR>',
      'write predictions.csv, metrics.json, notebook.json and model.credence there, and checkpoints meanwhile',
    )
    .action(runCommand);
  const predict = program
    .command('predict')
    .description('answer data with a saved model, without training')
    .argument('<MODEL>', 'the model.credence of a run')
    .option('--data <CATALOG_ID>', 'a data set; see "credence data"')
    .option('--input <ROLE=FILE...>', 'your own files, with the columns that the model was trained on')
    .option('--holdout <SHARE>', 'the share of known values to score on (default: none of new data)')
    .addOption(backendOption())
    .option('--out <DIR>', 'write predictions.csv, metrics.json and notebook.json there')
    .action(predictCommand);
  program
    .command('stream')
    .description('learn from CSV or JSON lines on standard input, and predict each line before it is seen')
    .argument('<METHOD>', `one of ${onlineMethods().join(', ')}`)
    .option('--target <COLUMN,...>', 'the columns to predict')
    .option('--controls <COLUMN,...>', 'the known inputs')
    .addOption(presetOption())
    .option('--set <NAME=VALUE...>', 'change a setting; see "credence methods"')
    .option('--seed <N>', 'the seed of the method (default: 0)')
    .addOption(backendOption())
    .option('--ahead <STEPS>', 'add a forecast to each line, under the latest controls; implies --json')
    .option('--save <FILE>', 'save the stream there when the input ends')
    .option('--resume <FILE>', 'go on from a saved stream')
    .option('--json', 'write JSON lines, with the filtered state and the baselines')
    .action(streamCommand);
  program
    .command('sweep')
    .description('run the comparisons of a notebook on all cores, and skip what is done')
    .argument('<NOTEBOOK.json|LINK>')
    .option('--out <DIR>', 'the folder of the results', 'sweep')
    .option('--shard <I/N>', 'run only part I of N, counted from 1')
    .option('--jobs <N>', 'how many runs at once, each on one core (default: all cores)')
    .action((subject: string, _, command: Command) => sweepCommand(subject, command.optsWithGlobals()));
  program
    .command('merge')
    .description('gather the shards of a sweep into tables, and name what is missing')
    .argument('<DIR...>')
    .option('--out <DIR>', 'write comparison.json and the CSV tables there (default: the first folder)')
    .option('--partial', 'write them although trials are missing')
    .action(mergeCommand);
  program
    .command('serve')
    .description('serve the page to this machine')
    .option('--port <N>', 'the port, or 0 for any that is free (default: 4173)')
    .action(serveCommand);
  for (const command of [run, predict]) withResultFlags(command);
  for (const command of [inspect, run, predict]) withReadingFlags(command);
  return program;
}

async function exitCode(): Promise<number> {
  try {
    await commandLine().parseAsync();
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT;
    if (error instanceof Interrupted) {
      printError(error.message);
      return INTERRUPTED;
    }
    const isExpected =
      error instanceof InputError || error instanceof BackendError || error instanceof Unfinished;
    printError(
      isExpected
        ? withAnswers(error.message, error instanceof Question ? error.answers : [])
        : `internal error: ${String(error)}`,
    );
    return error instanceof InputError ? BAD_INPUT : 1;
  }
}

const code = await exitCode();
// Dawn keeps the event loop alive, so the process leaves by itself once its output has drained.
process.stdout.write('', () => process.stderr.write('', () => process.exit(code)));
