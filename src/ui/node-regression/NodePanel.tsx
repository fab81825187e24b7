import { lazy, Suspense, useMemo, type ReactNode } from 'react';
import { catalogEntry } from '../../data/catalog';
import { counted } from '../../data/errors';
import { FEWEST_KNOWN_VALUES, predictionTable } from '../../tasks/node-regression';
import type { NodeRegression } from '../../tasks/node-regression/types';
import { scoreRows, useContenders } from '../cells/contenders';
import type { PanelProps } from '../cells/panel';
import { publishedRows } from '../cells/published';
import { Downloads } from '../cells/Downloads';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { evenSample } from '../views/graph/part';
import { useScene } from '../views/graph/use-scene';
import { useHidden } from '../views/use-hidden';
import { DataSummary } from './DataSummary';
import { Learned } from './Learned';
import { Maps } from './Maps';
import { shownPart, shownPrediction } from './shown-part';

const Diagnostics = lazy(() => import('./Diagnostics'));

/** More hidden values than this would not change the diagnostic curves, and would stall the page. */
const MOST_DIAGNOSED = 10_000;
const HUGE_GRAPH = 250_000;

export default function NodePanel({
  run,
  cell,
  source,
  dataCell,
  onChange,
  children,
}: PanelProps<NodeRegression>): ReactNode {
  const { data, result, baselines, values, trace, progress, status } = run.state;
  const part = useMemo(() => data && shownPart(data), [data]);
  const scene = useScene(
    part?.data,
    source.kind === 'catalog' && catalogEntry(source.id).map === 'us-counties',
  );
  const { heldOut, set, undo } = useHidden(run.state.split, run.worker);
  const contenders = useContenders<NodeRegression['result']>(cell, result, baselines);
  const shownHeldOut = useMemo(() => heldOut && part?.pick(heldOut), [part, heldOut]);
  const prediction = useMemo(() => part && result && shownPrediction(part, result), [part, result]);
  const hidden = useMemo(() => {
    const nodes: number[] = [];
    heldOut?.forEach((isHidden, node) => isHidden && nodes.push(node));
    return nodes;
  }, [heldOut]);
  if (!data || !part) return status === 'loading' ? <div className="placeholder tall" /> : children;

  const paint = (nodes: number[], hide: boolean): void => {
    const brushed = new Set(nodes.map(part.nodeAt).filter((node) => !Number.isNaN(data.target.values[node])));
    const left = data.target.values.filter(
      (value, node) => !Number.isNaN(value) && !heldOut?.[node] && !brushed.has(node),
    ).length;
    if (!hide || left >= FEWEST_KNOWN_VALUES) set([...brushed], hide ? 1 : 0);
  };
  const scored = result
    ? evenSample(hidden.length, MOST_DIAGNOSED)
        .map((place) => hidden[place])
        .map((node) => ({
          truth: data.target.values[node],
          mean: result.mean[node],
          sd: result.sd[node],
        }))
    : [];
  const rows = [...scoreRows(contenders), ...(undo ? [] : publishedRows(cell, source))];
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
              data={part.data}
              heldOut={shownHeldOut}
              prediction={prediction}
              onBrush={paint}
              onUndoBrush={undo}
              correlate={async (place) => {
                const values = await run.worker?.priorCorrelation(part.nodeAt(place));
                return values && part.pick(values);
              }}
            />
          )}
          {part.note && <small>{part.note}</small>}
        </div>
        <ResultColumn
          scores={<Scores columns={['rmse', 'crps', 'coverage90']} rows={rows} caption={caption} />}
          buttons={
            <>
              <Downloads
                run={run}
                table={result && predictionTable(data, result)}
                isHuge={data.graph.size > HUGE_GRAPH}
                hasSamples={result?.samples !== undefined}
              />
              {cell.method === 'graph-dgmrf' && (
                <small>Click a node to see its prior correlation with the others.</small>
              )}
            </>
          }
        />
      </div>
      <div className="diagnostics">
        {values && <Learned values={values} />}
        <Suspense>
          <Diagnostics trace={trace} steps={progress?.steps} scored={scored} unit={data.target.name} />
        </Suspense>
      </div>
      {children}
      <DataSummary source={source} cell={dataCell} data={data} onChange={onChange} />
    </>
  );
}
