// What a run's own hold-out says against it.
import { methodById } from '../methods/registry';
import { doubtAbout } from '../tasks/calibration';
import { lossTo } from '../tasks/losses';
import type { TaskResult } from '../tasks/task';

/** The result with its warnings, and with recalibrated predictions where it earns them. */
export function withDoubts<Result extends TaskResult>(result: Result): Result {
  const { calibration, predictions, metrics, tables, warnings } = result;
  const { warning, recalibrated } = (calibration && doubtAbout(calibration, predictions)) ?? {};
  const loss =
    'constantRmse' in metrics ? lossTo('A constant', metrics, { rmse: metrics.constantRmse }) : undefined;
  return {
    ...result,
    tables: recalibrated ? { ...tables, recalibrated } : tables,
    warnings: [...warnings, warning, loss].filter((one) => one !== undefined),
  };
}

/** `baselines` is by method. */
export function lossesTo(
  baselines: Record<string, TaskResult['metrics']>,
  own: TaskResult['metrics'],
): string[] {
  return Object.entries(baselines).flatMap(([id, theirs]) => {
    const { task, title } = methodById(id);
    return lossTo(task.baselines.includes(id) ? `The baseline ${id}` : title, own, theirs) ?? [];
  });
}
