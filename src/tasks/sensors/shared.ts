// What the tasks on networks of sensors have in common.
import { counted } from '../../data/errors';
import { edgeCount } from '../../data/graph';
import type { Sensors } from '../../data/sensors/sensors';
import type { TaskInputs } from '../task';

export const SENSOR_ROLES = { required: ['series'], optional: ['edges', 'sites', 'covariates'] };

export async function read(inputs: TaskInputs): Promise<Sensors> {
  return (await import('../../data/sensors/sensors')).readSensors(inputs);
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
