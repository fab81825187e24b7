// What the tasks on networks of sensors have in common.
import type { GivenSplit } from '../../data/catalog/entry';
import { counted } from '../../data/errors';
import { edgeCount } from '../../data/graph';
import type { SavedSensors, Sensors } from '../../data/sensors/sensors';
import type { TaskInputs } from '../task';

export const SENSOR_ROLES = { required: ['series'], optional: ['edges', 'sites', 'covariates'] };

/** A simulation brings its own split. */
export type SensorData = Sensors & { usualSplit?: GivenSplit };

/** `isWhole` says that it was trained on all of a simulation's sites. */
export type SensorsLayout = SavedSensors & { isWhole: boolean };

export const layoutOf = ({ saved, usualSplit }: SensorData): SensorsLayout => ({
  ...saved,
  isWhole: usualSplit !== undefined,
});

export async function read(inputs: TaskInputs, saved?: SensorsLayout): Promise<SensorData> {
  const [{ readSensors }, { simulationIn }] = await Promise.all([
    import('../../data/sensors/sensors'),
    import('./simulation-file'),
  ]);
  const { series, ...others } = inputs.files;
  const chosen = series && simulationIn(series);
  if (!chosen) return readSensors(inputs, saved);
  const { files, split } = await chosen.simulation.simulate(chosen);
  const data = await readSensors({ ...inputs, files: { ...files, ...others } }, saved);
  // The split counts cells over all of the simulation's sites.
  const isWhole = saved ? saved.isWhole : inputs.target.length + inputs.controls.length === 0;
  return isWhole ? { ...data, usualSplit: split } : data;
}

/** The rows at the end that have no reading. */
export function emptyEnd({ values, steps, layout: { sites } }: Sensors): number {
  return steps - 1 - Math.floor(values.findLastIndex((value) => !Number.isNaN(value)) / sites.length);
}

export function describe({
  series: { labels, targets },
  layout: { graph, positions, covariates },
}: Sensors): string {
  const empty = targets.reduce((total, { values }) => total + values.filter(Number.isNaN).length, 0);
  return [
    `${counted(labels.length, 'row')} at ${counted(targets.length, 'site')} from ${labels[0]} to ${labels.at(-1)}`,
    positions && 'positions',
    graph ? counted(edgeCount(graph), 'edge') : 'no graph',
    covariates.length > 0 && counted(covariates.length, 'covariate'),
    counted(empty, 'empty value'),
  ]
    .filter(Boolean)
    .join(', ');
}
