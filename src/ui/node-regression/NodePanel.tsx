import { lazy, Suspense, type ReactNode } from 'react';
import { catalogEntry } from '../../data/catalog';
import { counted } from '../../data/errors';
import { methodById } from '../../methods/registry';
import { resolveSettings } from '../../methods/settings';
import type { DataCell, RunCell } from '../../notebook/document';
import type { NodeRegression } from '../../tasks/node-regression/types';
import { downloadCsv } from '../download';
import { useScene } from '../views/graph/use-scene';
import type { RunHandle } from '../worker/use-run';
import { Learned } from './Learned';
import { Maps } from './Maps';
import { Scores, type ScoreRow } from './Scores';
import { useBrush } from './use-brush';

const Diagnostics = lazy(() => import('./Diagnostics'));

interface NodePanelProps {
  run: RunHandle<NodeRegression>;
  cell: RunCell;
  source: DataCell['source'];
}

/** The paper's figures, where this run has the paper's data, split and model. */
function publishedRows(cell: RunCell, source: DataCell['source']): ScoreRow[] {
  if (source.kind !== 'catalog' || cell.holdout !== undefined) return [];
  const method = methodById(cell.method);
  const settings = resolveSettings(method, cell.preset, cell.settings);
  return (method.published ?? [])
    .filter(
      (row) =>
        row.data === source.id &&
        Object.entries(row.settings).every(([name, value]) => settings[name] === value),
    )
    .map(({ metrics }) => ({ title: `${method.title}, as published`, metrics, isPublished: true }));
}

export function NodePanel({ run, cell, source }: NodePanelProps): ReactNode {
  const { data, result, baselines, values, trace, progress, status } = run.state;
  const scene = useScene(data, source.kind === 'catalog' && catalogEntry(source.id).map === 'us-counties');
  const { heldOut, paint, undo } = useBrush(run);
  if (!data) return status === 'loading' && <div className="placeholder" />;

  const hidden = [...data.ids.keys()].filter((node) => heldOut?.[node]);
  const scored = result
    ? hidden.map((node) => ({
        truth: data.target.values[node],
        mean: result.mean[node],
        sd: result.sd[node],
      }))
    : [];
  const rows: ScoreRow[] = [
    { title: methodById(cell.method).title, metrics: result?.metrics },
    ...cell.baselines.map((id) => ({ title: methodById(id).title, metrics: baselines[id] })),
    ...(undo ? [] : publishedRows(cell, source)),
  ];
  const caption =
    heldOut && hidden.length === 0
      ? 'Nothing is hidden, so there is nothing to score.'
      : `On ${counted(hidden.length, 'hidden value')}; lower is better, and the best is bold.${undo ? ' The parameters were learned before the brushing.' : ''}`;

  return (
    <>
      <div className="overview">
        <div>
          {typeof scene === 'string' ? (
            <div className="placeholder">{scene}</div>
          ) : (
            <Maps
              scene={scene}
              data={data}
              heldOut={heldOut}
              prediction={result}
              onBrush={paint}
              onUndoBrush={undo}
              correlate={async (node) => run.worker?.priorCorrelation(node)}
            />
          )}
        </div>
        <div className="results">
          <div>
            <h3>Against the baselines</h3>
            <Scores rows={rows} caption={caption} />
          </div>
          <div className="buttons">
            <button
              className="primary"
              disabled={result?.effort !== 'full'}
              onClick={() => result && downloadCsv('predictions.csv', result.predictions)}
            >
              Download predictions
            </button>
            {cell.method === 'graph-dgmrf' && (
              <small>Click a node to see its prior correlation with the others.</small>
            )}
          </div>
        </div>
      </div>
      <div className="diagnostics">
        {values && <Learned values={values} />}
        <Suspense>
          <Diagnostics trace={trace} steps={progress?.steps} scored={scored} unit={data.target.name} />
        </Suspense>
      </div>
    </>
  );
}
