import type { ReactNode } from 'react';
import type { TaskTypes } from '../../tasks/task';
import { useContenders } from '../cells/contenders';
import { Downloads } from '../cells/Downloads';
import { OwnScores } from '../cells/OwnScores';
import type { PanelProps } from '../cells/panel';
import { publishedRows } from '../cells/published';
import { Scores } from '../cells/Scores';

interface SensorScoresProps extends Pick<PanelProps<TaskTypes>, 'run' | 'cell' | 'source'> {
  caption: string;
  hasSamples: boolean;
}

/** The scores beside those of the baselines and of each site's mean, and the downloads. */
export function SensorScores({ run, cell, source, caption, hasSamples }: SensorScoresProps): ReactNode {
  const { result, baselines, metrics, isBrushed } = run.state;
  const rows = useContenders(cell, result, baselines).map(({ title, result: own }) => ({
    title,
    metrics: own?.metrics,
  }));
  const constant = result?.metrics.constantRmse;
  return (
    <div className="results">
      <div>
        <h3>Against the baselines</h3>
        <Scores
          columns={['rmse', 'crps', 'coverage90']}
          rows={[...rows, ...(isBrushed ? [] : publishedRows(cell, source))]}
          caption={
            constant === undefined
              ? 'Nothing is hidden, so there is nothing to score.'
              : `${caption} The best is bold. Each site’s own mean has an RMSE of ${constant.toPrecision(4)}.`
          }
        />
      </div>
      <div className="buttons">
        <Downloads run={run} hasSamples={hasSamples} />
      </div>
      <OwnScores metrics={metrics} />
    </div>
  );
}
