// A process that runs one trial after another for a sweep, on one core.
import { InputError } from '../../data/errors';
import { BackendError } from '../../engine';
import { methodById } from '../../methods/registry';
import { takingBreaths } from '../../notebook/breaths';
import { runTrial, type Outcome, type Trial } from '../../notebook/compare';
import { dataCellOf, type Notebook } from '../../notebook/document';
import { loadData, type LoadedData } from '../../notebook/load-data';
import { nodeHost } from '../host';
import { loadPlugins } from '../plugins';

export interface Setting {
  notebook: Notebook;
  folder: string;
  plugins: string[];
}

/** A fault in the input stops the sweep. Any other is only this trial's. */
export type Answer = { outcome: Outcome } | { fault: string; isInInput: boolean };

const setting = new Promise<Setting>((resolve) => process.once('message', resolve));
const ready = setting.then(async ({ notebook, folder, plugins }) => {
  await loadPlugins(plugins);
  return { notebook, host: { ...nodeHost(folder), threads: undefined } };
});
let latest: { cell: string; loaded: LoadedData } | undefined;

async function answerTo(trial: Trial): Promise<Answer> {
  try {
    const [{ notebook, host }, { cell, entry }] = [await ready, trial];
    if (latest?.cell !== cell.id) {
      const { task } = methodById(entry.method);
      latest = { cell: cell.id, loaded: await loadData(dataCellOf(notebook, cell), task, host, cell.seed) };
    }
    return { outcome: await runTrial(trial, latest.loaded, host, takingBreaths()) };
  } catch (error) {
    const isPlain = error instanceof InputError || error instanceof BackendError;
    return { fault: isPlain ? error.message : String(error), isInInput: error instanceof InputError };
  }
}

process.on('message', (message: Setting | Trial) => {
  if ('entry' in message) void answerTo(message).then((answer) => process.send?.(answer));
});
// It must not outlive a sweep that was killed.
process.on('disconnect', () => process.exit());
