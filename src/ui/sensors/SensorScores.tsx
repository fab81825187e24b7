import type { ReactNode } from 'react';
import type { TaskTypes } from '../../tasks/task';
import { scoreRows, useContenders } from '../cells/contenders';
import { Downloads } from '../cells/Downloads';
import { OwnScores } from '../cells/OwnScores';
import type { PanelProps } from '../cells/panel';
import { publishedRows } from '../cells/published';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';

interface SensorScoresProps extends Pick<PanelProps<TaskTypes>, 'run' | 'cell' | 'source'> {
  caption: string;
  hasSamples: boolean;
}

/** The scores beside those of the baselines and of each site's mean, and the downloads. */
export function SensorScores({ run, cell, source, caption, hasSamples }: SensorScoresProps): ReactNode {
  const { result, baselines, metrics, isBrushed } = run.state;
  const rows = scoreRows(useContenders(cell, result, baselines));
  const constant = result?.metrics.constantRmse;
  return (
    <ResultColumn
      scores={
        <Scores
          columns={['rmse', 'crps', 'coverage90']}
          rows={[...rows, ...(isBrushed ? [] : publishedRows(cell, source))]}
          caption={
            constant === undefined
              ? 'Nothing is hidden, so there is nothing to score.'
              : `${caption} The best is bold. Each site’s own mean has an RMSE of ${constant.toPrecision(4)}.`
          }
        />
      }
      buttons={<Downloads run={run} hasSamples={hasSamples} />}
    >
      <OwnScores metrics={metrics} />
    </ResultColumn>
  );
}
