import type { StateSpaceModel } from '../../data/model/model';
import { methodById } from '../../methods/registry';
import type { Inspection } from '../../notebook/inspect/inspect';
import type { DynamicsData } from '../../tasks/dynamics/types';
import type { FilterData } from '../../tasks/filtering/types';

function filtersFor({ process, measurement, networks }: StateSpaceModel): string[] {
  const kinds = [process.kind, measurement.kind];
  const isGaussian = kinds.every((kind) => kind === 'gaussian');
  if (networks) return isGaussian ? ['ukf', 'bootstrap'] : ['bootstrap', 'ukf'];
  if (kinds.includes('mixture')) return ['ekf-gmm', 'ekf', 'bootstrap'];
  return isGaussian ? ['ukf', 'ekf', 'bootstrap'] : ['bootstrap', 'ekf'];
}

/** The method to try first on the user's files, and those to show beside it. */
export function suggestedMethods({ task, methods, data }: Inspection): string[] {
  const fitting = methods.filter(({ refusal }) => !refusal).map(({ id }) => id);
  if (task === 'filtering')
    return fitting.includes('kalman') ? ['kalman'] : filtersFor((data as FilterData).model);
  // A series with controls is a machine's log, and one without is more likely a trend with seasons.
  if (
    task === 'dynamics' &&
    fitting.includes('envi') &&
    (data as DynamicsData | undefined)?.series.controls.length
  )
    return ['envi'];
  if (task === 'node-classification')
    return ['gcn', 'label-spreading', 'mlp'].filter((id) => fitting.includes(id));
  // Where the samples are paired, the method that uses the pairing does better.
  if (task === 'relations' && fitting.includes('bayrel')) return ['bayrel', 'spearman'];
  return fitting.filter((id, i) => i === 0 || methodById(id).task.baselines.includes(id));
}
