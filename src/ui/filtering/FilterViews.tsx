import { useState, type ReactNode } from 'react';
import { methodById } from '../../methods/registry';
import { resolveSettings } from '../../methods/settings';
import type { RunCell } from '../../notebook/document';
import type { FilterData, Filtering } from '../../tasks/filtering/types';
import { scoreRows, useContenders } from '../cells/contenders';
import { Downloads } from '../cells/Downloads';
import type { Metric } from '../cells/metrics';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { Picker } from '../controls/Picker';
import { Segments } from '../controls/Segments';
import { Slider } from '../controls/Slider';
import { BandChart } from '../views/BandChart';
import { errorColours, METHOD_COLOURS, valueColours } from '../views/colours';
import { HeatMap } from '../views/HeatMap';
import { timeAxisOf } from '../views/time-axis';
import { useHidden } from '../views/use-hidden';
import type { RunHandle } from '../worker/use-run';
import { ChainView } from './ChainView';
import { FilterDiagnostics } from './FilterDiagnostics';
import { LikelihoodSurface } from './LikelihoodSurface';
import { Numerics } from './Numerics';
import { PlaneView } from './PlaneView';
import { fittedTraces, stateTraces, type DrawnFilter } from './traces';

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
  const contenders = useContenders<Filtering['result']>(cell, result, baselines);
  const { heldOut, set, undo } = useHidden(split, run.worker);
  const stateCount = model.states.length;
  const columnCount = series.targets.length;
  const rowCount = series.labels.length;
  const rows = result?.rows ?? [];
  const state = Math.min(chosen.state, stateCount - 1);
  const reading = Math.min(chosen.reading, columnCount - 1);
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
  const filters = contenders.map(({ title, result: own }, i): DrawnFilter => ({
    title,
    colour: METHOD_COLOURS[i % METHOD_COLOURS.length],
    rows: own?.rows ?? [],
  }));
  const hide = (times: number[]): void =>
    set(
      times.flatMap((t) =>
        series.targets.flatMap(({ values: column }, j) =>
          Number.isNaN(column[t]) ? [] : [t * columnCount + j],
        ),
      ),
      1,
    );

  const isImage = stateCount > MOST_STATES_IN_A_PLANE;
  const hasPlane = !isImage && model.planes.length > 0;
  const image = isImage ? Float64Array.from(rows.flatMap(({ mean }) => [...mean])) : new Float64Array();
  const errors = image.map((value, i) => value - (truth?.states[i] ?? NaN));
  const imageOf = {
    names: model.states,
    rows: rowCount,
    colours: valueColours(truth?.states ?? image),
    label: 'state',
  };
  const [columns, caption] = scoreColumns(data, Boolean(heldOut?.includes(1)));
  const readingChart = (
    <BandChart
      title="Readings"
      unit={series.targets[reading].name}
      axis={axis}
      traces={fittedTraces(data, rows, heldOut, reading)}
      height={stateCount === 1 ? 340 : undefined}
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
              <button disabled={rows.length < rowCount} onClick={() => hide([row])}>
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
                filters={filters}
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
              traces={stateTraces(data, filters, result, state)}
              height={340}
              cursor={row}
            />
            {stateCount === 1 && readingChart}
          </div>
          <div className="sliders">
            <Slider
              label="Time"
              value={row}
              last={rowCount - 1}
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
        <ResultColumn
          title="Side by side"
          scores={<Scores rows={scoreRows(contenders)} columns={columns} caption={caption} />}
          buttons={<Downloads run={run} hasSamples={Boolean(result?.paths?.length)} />}
        />
      </div>
      <div className="diagnostics">
        {stateCount > 1 && readingChart}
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
          filters={filters}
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
