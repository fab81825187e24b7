import { useState, type ReactNode } from 'react';
import { methodById } from '../../methods/registry';
import { resolveSettings } from '../../methods/settings';
import type { RunCell } from '../../notebook/document';
import type { FilterData, Filtering, RowEstimate } from '../../tasks/filtering/types';
import { Downloads } from '../cells/Downloads';
import { Scores, type Metric } from '../cells/Scores';
import { Picker } from '../controls/Picker';
import { Segments } from '../controls/Segments';
import { Slider } from '../controls/Slider';
import { BandChart, type Trace } from '../views/BandChart';
import { errorColours, METHOD_COLOURS, valueColours } from '../views/colours';
import { HeatMap } from '../views/HeatMap';
import { timeAxisOf } from '../views/time-axis';
import { useHidden } from '../views/use-hidden';
import type { RunHandle } from '../worker/use-run';
import { ChainView } from './ChainView';
import { FilterDiagnostics } from './FilterDiagnostics';
import { LikelihoodSurface } from './LikelihoodSurface';
import { Numerics } from './Numerics';
import { PlaneView, type Contender } from './PlaneView';

/** Past this, two coordinates say little, and the states are shown as an image. */
const MOST_STATES_IN_A_PLANE = 16;

function scoreColumns({ truth, model }: FilterData, isHeldOut: boolean): [Metric[], string] {
  if (truth && model.planes.length > 1)
    return [['omat'], 'Against the true positions of this simulation; lower is better.'];
  if (truth)
    return [['stateRmse', 'stateCoverage90'], 'Against the true states of this simulation; lower is better.'];
  return isHeldOut
    ? [['rmse', 'crps', 'coverage90'], 'On hidden readings; lower is better.']
    : [['logLikelihood'], 'No reading is hidden, so only the likelihood can be compared.'];
}

export function FilterViews({
  run,
  cell,
  data,
}: {
  run: RunHandle<Filtering>;
  cell: RunCell;
  data: FilterData;
}): ReactNode {
  const { result, baselines, values, status, split } = run.state;
  const { model, series, truth } = data;
  const [chosen, setChosen] = useState<{
    state: number;
    reading: number;
    row?: number;
    stage?: number;
    view?: 'all' | 'close';
  }>({ state: 0, reading: 0 });
  const { heldOut, set, undo } = useHidden(split, run.worker);
  const [n, p, count] = [model.states.length, series.targets.length, series.labels.length];
  const rows = result?.rows ?? [];
  const [state, reading] = [Math.min(chosen.state, n - 1), Math.min(chosen.reading, p - 1)];
  const row = Math.max(0, Math.min(chosen.row ?? Infinity, rows.length - 1));
  const method = methodById(cell.method);
  const stages = rows[row]?.trails?.length
    ? Number(resolveSettings(method, cell.preset, cell.settings).flowSteps)
    : 0;
  const stage = Math.min(chosen.stage ?? stages, stages);
  // A path that jumps between modes is a scribble, and one cloud's flow is too small to see beside a whole path.
  const view =
    chosen.view ??
    (model.process.kind === 'mixture' || (stages > 0 && model.planes.length === 1) ? 'close' : 'all');

  const axis = timeAxisOf(series);
  const [ink] = METHOD_COLOURS;
  const entrants = [
    { id: cell.method, outcome: result },
    ...cell.baselines.map((id) => ({ id, outcome: baselines[id] })),
  ].map(({ id, outcome }) => ({ title: methodById(id).title, outcome }));
  const contenders = entrants.map(({ title, outcome }, i): Contender => ({
    title,
    colour: METHOD_COLOURS[i % METHOD_COLOURS.length],
    rows: outcome?.rows ?? [],
  }));
  const means = (estimates: readonly RowEstimate[]): number[] => estimates.map(({ mean }) => mean[state]);
  const ofState = (all: Float64Array): Float64Array => all.filter((_, i) => i % n === state);
  const stateTraces: Trace[] = [
    ...(result?.paths ?? []).map((path, i): Trace => ({
      label: i === 0 ? 'sampled paths' : undefined,
      values: ofState(path),
      colour: ink,
      style: 'faint',
    })),
    ...contenders
      .slice(1)
      .map(({ title, colour, rows: own }) => ({ label: title, colour, values: means(own) })),
    {
      label: result?.filtered ? 'smoothed' : method.title,
      colour: ink,
      values: means(rows),
      sd: rows.map(({ variance }) => Math.sqrt(variance[state])),
    },
    ...(truth
      ? [{ label: 'truth', colour: 'currentColor', values: ofState(truth.states), style: 'dashed' } as const]
      : []),
  ];
  const readings = (isHidden: boolean): Float64Array =>
    series.targets[reading].values.map((value, t) =>
      Boolean(heldOut?.[t * p + reading]) === isHidden ? value : NaN,
    );
  const readingTraces: Trace[] = [
    {
      label: 'fitted',
      colour: ink,
      values: rows.map(({ fitted }) => fitted[reading]),
      sd: rows.map(({ fittedVariance }) => Math.sqrt(fittedVariance[reading])),
    },
    { label: 'read', colour: 'currentColor', values: readings(false), style: 'dots' },
    ...(heldOut?.includes(1)
      ? [{ label: 'hidden', colour: '#d55e00', values: readings(true), style: 'dots' } as const]
      : []),
  ];
  const hide = (times: number[]): void =>
    set(
      times.flatMap((t) =>
        series.targets.flatMap(({ values: column }, j) => (Number.isNaN(column[t]) ? [] : [t * p + j])),
      ),
      1,
    );

  const isImage = n > MOST_STATES_IN_A_PLANE;
  const hasPlane = !isImage && model.planes.length > 0;
  const image = isImage ? Float64Array.from(rows.flatMap(({ mean }) => [...mean])) : new Float64Array();
  const errors = image.map((value, i) => value - (truth?.states[i] ?? NaN));
  const imageOf = {
    names: model.states,
    rows: count,
    colours: valueColours(truth?.states ?? image),
    label: 'state',
  };
  const [columns, caption] = scoreColumns(data, Boolean(heldOut?.includes(1)));
  const readingChart = (
    <BandChart
      title="Readings"
      unit={series.targets[reading].name}
      axis={axis}
      traces={readingTraces}
      height={n === 1 ? 340 : undefined}
      onBrush={hide}
    />
  );

  return (
    <>
      <div className="overview">
        <div>
          <div className="toolbar">
            <Picker
              label="State"
              names={model.states}
              value={state}
              onChange={(value) => setChosen({ ...chosen, state: value })}
            />
            <Picker
              label="Reading"
              names={series.targets.map(({ name }) => name)}
              value={reading}
              onChange={(value) => setChosen({ ...chosen, reading: value })}
            />
            {hasPlane && (
              <Segments
                legend="Frame"
                options={{ all: 'All', close: 'Close up' }}
                value={view}
                onChange={(value) => setChosen({ ...chosen, view: value })}
              />
            )}
            <div className="buttons">
              <button disabled={rows.length < count} onClick={() => hide([row])}>
                Hide this row
              </button>
              <button disabled={!undo} onClick={undo}>
                Undo hiding
              </button>
            </div>
          </div>
          <div className="maps" data-testid="views">
            {hasPlane && (
              <PlaneView
                data={data}
                contenders={contenders}
                row={row}
                stage={stage}
                stages={stages}
                isClose={view === 'close'}
              />
            )}
            {isImage && <HeatMap title="All states, as estimated" values={image} height={320} {...imageOf} />}
            <BandChart
              title="One state"
              unit={model.states[state]}
              axis={axis}
              traces={stateTraces}
              height={340}
              cursor={row}
            />
            {n === 1 && readingChart}
          </div>
          <div className="sliders">
            <Slider
              label="Time"
              value={row}
              last={count - 1}
              shown={series.labels[row]}
              onChange={(value) => setChosen({ ...chosen, row: value })}
            />
            {hasPlane && stages > 0 && (
              <Slider
                label="Pseudo-time"
                value={stage}
                last={stages}
                shown={`step ${stage} of ${stages}`}
                onChange={(value) => setChosen({ ...chosen, stage: value, view: 'close' })}
              />
            )}
          </div>
        </div>
        <div className="results">
          <div>
            <h3>Side by side</h3>
            <Scores
              rows={entrants.map(({ title, outcome }) => ({ title, metrics: outcome?.metrics }))}
              columns={columns}
              caption={caption}
            />
          </div>
          <div className="buttons">
            <Downloads run={run} hasSamples={Boolean(result?.paths?.length)} />
          </div>
        </div>
      </div>
      <div className="diagnostics">
        {n > 1 && readingChart}
        {isImage && truth && <HeatMap title="All states, in truth" values={truth.states} {...imageOf} />}
        {isImage && truth && (
          <HeatMap
            title="Errors of all states"
            values={errors}
            {...imageOf}
            colours={errorColours(errors)}
            label="estimate − truth"
          />
        )}
        {rows[row]?.chain && model.planes.length > 0 && <ChainView model={model} chain={rows[row].chain} />}
        <FilterDiagnostics
          data={data}
          axis={axis}
          contenders={contenders}
          metrics={result?.metrics ?? {}}
          values={values}
        />
        {result?.effort === 'full' || status === 'solving' ? (
          <LikelihoodSurface worker={run.worker} />
        ) : undefined}
        {cell.method === 'kalman' && result?.effort === 'full' && <Numerics worker={run.worker} />}
      </div>
    </>
  );
}
