import { gpvar } from '../src/data/catalog/simulate-gpvar';
import type { Settings } from '../src/methods/method';
import { readData, type LoadedData } from '../src/notebook/load-data';
import { spaceTime } from '../src/tasks/space-time';
import { growsLinearly } from './growth';

/** Long enough that the work on the series outweighs compiling. */
const ROWS = [500, 4000];
const HISTORIES = [12, 96];

const FILLERS: Record<string, Settings> = {
  'st-dgmrf': { steps: 20 },
  // Training reads every step, and not a stretch of them.
  'st-vgp': { steps: 5, span: 0 },
};

const FORECASTERS: Record<string, Settings> = {
  'flow-forecast': { steps: 40 },
  // The one predictor that steps through its history.
  'sparse-graph-learning': { steps: 20, predictor: 'recurrent' },
};

/** Both tasks read the same files in the same way. */
async function sensors(rows: number): Promise<LoadedData> {
  const data = await readData(spaceTime, { files: gpvar(rows), target: [], controls: [], seed: 0, logs: [] });
  return { data, split: { share: 0.2 } };
}

export async function sensorScaling(): Promise<boolean> {
  const overRows = await growsLinearly('Learning at 30 sites', ROWS, { ...FILLERS, ...FORECASTERS }, sensors);
  // A forecaster learns from batches of windows, so a longer series grows only its tables. Its steps in time are the window's.
  const overHistory = await growsLinearly(
    'Forecasting',
    HISTORIES,
    FORECASTERS,
    () => sensors(ROWS[0]),
    'history',
  );
  return overRows && overHistory;
}
