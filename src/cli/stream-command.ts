import { dirname } from 'node:path';
import { writeCsv } from '../data/csv';
import { InputError, quoteList } from '../data/errors';
import { columnsFor, LineReader, linesOf, type Columns } from '../data/series/lines';
import { decodeText } from '../data/text/decode';
import { methodById } from '../methods/registry';
import { resolveSettings } from '../methods/settings';
import { assertOnline, openStream, resumeStream, type Stream, type StreamStep } from '../notebook/stream';
import { columnsOf, settingsFrom, wholeNumberOf, type ExperimentOptions } from './arguments';
import { prepareFolder, readInput, writeOutput } from './files';
import { nodeHost } from './host';
import { printable } from './print';

interface StreamFlags extends Pick<
  ExperimentOptions,
  'target' | 'controls' | 'preset' | 'set' | 'seed' | 'backend'
> {
  ahead?: string;
  save?: string;
  resume?: string;
  json?: boolean;
}

const INPUT = 'standard input';
const MOST_AHEAD = 1000;
/** The first predictions come before anything is learned. */
const UNSCORED_SAMPLES = 30;

const say = (message: string): boolean => process.stderr.write(`${printable(message)}\n`);

/** Waits until the text is taken, so that a slow reader holds the stream back. False once the reader has gone. */
function write(text: string): Promise<boolean> {
  return new Promise((resolve) => process.stdout.write(text, (error) => resolve(!error)));
}

class OneStepScores {
  private readonly squares = [0, 0, 0];
  private count = 0;

  add(sample: Record<string, number>, { prediction, baselines }: StreamStep): void {
    for (const [name, { mean }] of Object.entries(prediction)) {
      if (Number.isNaN(sample[name])) continue;
      [mean, baselines.persistence[name], baselines.arx[name]].forEach(
        (guess, k) => (this.squares[k] += (sample[name] - guess) ** 2),
      );
      this.count++;
    }
  }

  print(method: string): void {
    const [own, persistence, arx] = this.squares.map((total) =>
      Number(Math.sqrt(total / this.count).toPrecision(4)),
    );
    if (this.count > 0)
      say(
        `one-step RMSE after sample ${UNSCORED_SAMPLES}: ${method} ${own}, persistence ${persistence}, running ARX ${arx}`,
      );
  }
}

async function resumed(id: string, path: string, choices: Partial<StreamFlags>): Promise<Stream> {
  const stream = await resumeStream(
    decodeText({ name: path, bytes: await readInput(path) }),
    nodeHost(),
    path,
  );
  const [extra] = Object.keys(choices);
  if (stream.setup.method !== id)
    throw new InputError(`${path}: it was saved by ${stream.setup.method}, not ${id}`);
  if (extra) say(`warning: ${path} holds its own choices, so --${extra} is not used.`);
  return stream;
}

export async function streamCommand(
  id: string,
  { ahead: aheadText, save, resume, json, ...choices }: StreamFlags,
): Promise<void> {
  assertOnline(id);
  const method = methodById(id);
  const { preset = 'quick', backend } = choices;
  const options = {
    settings: resolveSettings(method, preset, settingsFrom(method, choices.set)),
    seed: wholeNumberOf('--seed', choices.seed, 0),
    backend,
  };
  const ahead = wholeNumberOf('--ahead', aheadText, 1, MOST_AHEAD);
  if (save !== undefined) await prepareFolder(dirname(save));
  let stream = resume === undefined ? undefined : await resumed(id, resume, choices);
  const asked = stream?.setup ?? {
    targets: columnsOf(choices.target),
    controls: columnsOf(choices.controls),
  };
  // A closed pipe is noticed by `write`.
  for (const pipe of [process.stdout, process.stderr]) pipe.on('error', () => {});
  if (process.stdin.isTTY) say('Type or pipe in CSV with a header, or JSON lines. End with Ctrl-D.');
  const interrupt = (): void => void process.stdin.destroy();
  if (save !== undefined) process.once('SIGINT', interrupt).once('SIGTERM', interrupt);

  const [reader, scores] = [new LineReader(), new OneStepScores()];
  let columns: Columns | undefined;
  let [lineNumber, written, isOpen] = [0, 0, true];
  /** A line that the work refuses is reported and skipped. */
  const orSkip = async <T>(work: () => T | Promise<T>): Promise<T | undefined> => {
    try {
      return await work();
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      say(
        `warning: ${INPUT}, line ${lineNumber}: ${error.message.replace(/^sample \d+[,:] /, '')}; the line is skipped.`,
      );
      return undefined;
    }
  };

  for await (const line of linesOf(untilClosed(process.stdin))) {
    lineNumber++;
    const cells = await orSkip(() => reader.read(line));
    if (!cells) continue;
    try {
      columns ??= columnsFor(cells, asked, reader.isJson === true);
    } catch (error) {
      throw error instanceof InputError
        ? new InputError(`${INPUT}, line ${lineNumber}: ${error.message}`)
        : error;
    }
    if (!stream && columns.unused.length > 0)
      say(
        `warning: ${INPUT}, line ${lineNumber}: not used, because they hold no numbers: ${quoteList(columns.unused)}; --target names the columns to predict.`,
      );
    const open = (stream ??= await openStream(id, { ...options, ...columns }, nodeHost()));
    const [inLine, inStream] = [columns, open.setup].map(({ targets, controls }) => [
      ...targets,
      ...controls,
    ]);
    const time = cells.get(columns.time ?? '\0') ?? String(open.count);
    const step = await orSkip(async () => {
      const sample = Object.fromEntries(inStream.map((name, j) => [name, reader.numberIn(cells, inLine[j])]));
      const result = await open.push(sample, { ahead });
      if (open.count > UNSCORED_SAMPLES) scores.add(sample, result);
      return result;
    });
    if (!step) continue;
    const { warning, ...shown } = step;
    if (warning) say(`warning: ${warning}`);
    const rows = Object.entries(step.prediction).map(([name, { mean, sd }]) => [time, name, mean, sd]);
    const csv = writeCsv({ header: ['time', 'column', 'mean', 'sd'], rows });
    const text =
      json || ahead || reader.isJson
        ? `${JSON.stringify({ time, ...shown })}\n`
        : csv.slice(written > 0 ? csv.indexOf('\n') + 1 : 0);
    written++;
    if (!(isOpen = await write(text))) break;
  }
  if (!stream) throw new InputError(`${INPUT}: no line holds a sample`);
  if (save !== undefined) await writeOutput(save, await stream.save());
  if (isOpen) scores.print(id);
}

async function* untilClosed(input: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  try {
    yield* input;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_STREAM_PREMATURE_CLOSE') throw error;
  }
}
