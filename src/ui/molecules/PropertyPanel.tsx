import { useMemo, type ReactNode } from 'react';
import { moleculeProperty } from '../../tasks/molecule-property';
import type { MoleculeProperty, PropertyResult } from '../../tasks/molecule-property/types';
import { bestFirst } from '../../tasks/ranking';
import { scoreRows, useContenders } from '../cells/contenders';
import { DataOrigin } from '../cells/DataOrigin';
import { Downloads } from '../cells/Downloads';
import type { PanelProps } from '../cells/panel';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { showNumber } from '../format';
import { Pictures } from '../views/PictureView';
import { rocPictures } from '../views/roc';
import { TableHead } from '../views/TableHead';
import { TrainingCurves } from '../views/TrainingCurves';
import { agreementPictures } from './pictures';

const MISSES_LISTED = 6;

function Misses({
  names,
  truths,
  result,
}: {
  names: string[];
  truths: number[];
  result: PropertyResult;
}): ReactNode {
  const { mean, sd } = result.heldOut;
  const worst = bestFirst(truths.map((truth, i) => Math.abs(truth - mean[i]))).subarray(0, MISSES_LISTED);
  return (
    <div className="misses">
      <h3>The largest misses</h3>
      <table className="numbers" aria-label="The largest misses">
        <TableHead headings={['Molecule', 'Known', 'Predicted', 'sd']} />
        <tbody>
          {Array.from(worst, (i) => (
            <tr key={i}>
              <th scope="row">{names[i]}</th>
              <td>{showNumber(truths[i])}</td>
              <td>{showNumber(mean[i])}</td>
              <td>{showNumber(sd[i], 2)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export default function PropertyPanel({
  run,
  cell,
  source,
  children,
}: PanelProps<MoleculeProperty>): ReactNode {
  const { data, split, result, baselines, trace, status } = run.state;
  const contenders = useContenders<PropertyResult>(cell, result, baselines);
  const truths = useMemo(
    () => split?.heldOut.map((place) => data?.property.values[place] ?? NaN) ?? [],
    [data, split],
  );
  const [agreement, curves] = useMemo(
    () => [
      data ? agreementPictures(data.property, truths, contenders) : [],
      rocPictures(contenders, {
        xLabel: 'share of the first class let through',
        yLabel: 'share of the second found',
      }),
    ],
    [data, truths, contenders],
  );
  if (!data || !split) return status === 'loading' ? <div className="placeholder tall" /> : children;

  const constant = result?.metrics.constantRmse;
  return (
    <>
      <div className="overview">
        <div className="class-views" data-testid="views">
          {agreement.length > 0 ? (
            <div className="maps">
              <Pictures pictures={agreement} />
            </div>
          ) : (
            <div className="placeholder">
              {truths.length > 0
                ? 'The predictions come once the model sees the values.'
                : 'Nothing is held out, so nothing is scored.'}
            </div>
          )}
        </div>
        <ResultColumn
          scores={
            <Scores
              columns={data.property.classes ? ['auc', 'accuracy', 'brier'] : ['rmse', 'crps', 'coverage90']}
              rows={scoreRows(contenders)}
              caption={`${result?.protocol ?? 'On the held-out molecules'}.${constant === undefined ? '' : ` The mean value has an RMSE of ${showNumber(constant)}.`}`}
            />
          }
          buttons={<Downloads run={run} hasSamples={false} />}
        />
      </div>
      <div className="diagnostics">
        {result && truths.length > 0 && (
          <Misses
            names={split.heldOut.map((place) => data.molecules[place].name)}
            truths={truths}
            result={result}
          />
        )}
        <Pictures pictures={[...curves, ...(result?.pictures ?? [])]} />
        <TrainingCurves trace={trace} />
      </div>
      {children}
      <DataOrigin source={source} summary={moleculeProperty.describe(data)} />
    </>
  );
}
