import { lazy, Suspense, useState, type ReactNode } from 'react';
import { catalogEntry } from '../../data/catalog';
import { counted } from '../../data/errors';
import { plants } from '../../data/series/plants';
import { methodById } from '../../methods/registry';
import type { Dynamics } from '../../tasks/dynamics/types';
import type { PanelProps } from '../cells/panel';
import { Downloads } from '../cells/Downloads';
import { publishedRows } from '../cells/published';
import { ResultColumn } from '../cells/ResultColumn';
import { Scores } from '../cells/Scores';
import { Picker } from '../controls/Picker';
import { showNumber } from '../format';
import { BandChart, readingTraces, type Trace } from '../views/BandChart';
import { METHOD_COLOURS } from '../views/colours';
import { Pictures } from '../views/PictureView';
import { TrainingCurves } from '../views/TrainingCurves';
import { timeAxisOf } from '../views/time-axis';
import { useHidden } from '../views/use-hidden';
import { Autocorrelation } from './Autocorrelation';
import { ForecastFan } from './ForecastFan';
import { OneStepScores } from './OneStepScores';
import { PlantEditor } from './PlantEditor';

const LiveStream = lazy(() => import('../streams/LiveStream'));

const [INK] = METHOD_COLOURS;

export default function DynamicsPanel({
  run,
  cell,
  source,
  dataCell,
  onChange,
  children,
}: PanelProps<Dynamics>): ReactNode {
  const { data, result, split, baselines, trace } = run.state;
  const [picked, setTarget] = useState(0);
  const { heldOut, set, undo } = useHidden(split, run.worker);
  const controls = (
    <>
      {children}
      <PlantEditor cell={dataCell} onChange={(next) => onChange(next, { run: true })} />
    </>
  );
  if (!data) return controls;

  const { series, places } = data;
  const target = Math.min(picked, series.targets.length - 1);
  const { name, values } = series.targets[target];
  const method = methodById(cell.method);
  const axis = timeAxisOf(series);
  const estimate = result?.estimates[target];
  const atRows = (onGrid: Float64Array): number[] => places.map((place) => onGrid[place]);
  const traces: Trace[] = [
    ...(estimate
      ? [{ label: 'estimate', colour: INK, values: atRows(estimate.mean), sd: atRows(estimate.sd) }]
      : []),
    ...readingTraces('known', values, (row) => Boolean(heldOut?.[row])),
  ];
  const hidden = values.filter(
    (value, row) => heldOut?.[row] && Number.isFinite(value) && !split?.unscored?.[row],
  ).length;
  const pictures = result?.pictures ?? [];
  const others = Object.entries(baselines).map(([baseline, other]) => ({
    title: methodById(baseline).title,
    metrics: other?.metrics,
    estimate: other?.estimates[target],
  }));
  const hasTransition = result?.metrics.transitionMse !== undefined;
  const id = source.kind === 'catalog' ? source.id : data.plant;
  const entry = id === undefined ? undefined : catalogEntry(id);

  return (
    <>
      {method.isOnline && data.plant && plants.get(data.plant)?.reverse && (
        <Suspense>
          <LiveStream key={JSON.stringify([cell, data.plant])} cell={cell} plant={data.plant} />
        </Suspense>
      )}
      <div className="overview">
        <div>
          <div className="toolbar">
            <Picker
              label="Column"
              names={series.targets.map((column) => column.name)}
              value={target}
              onChange={setTarget}
            />
            <div className="buttons">
              <button disabled={!undo} onClick={undo}>
                Undo hiding
              </button>
            </div>
          </div>
          <div data-testid="views" className="stacked">
            <Pictures pictures={pictures.filter(({ isMain }) => isMain)} />
            <BandChart
              title="Readings"
              unit={name}
              axis={axis}
              traces={traces}
              height={pictures.some(({ isMain }) => isMain) ? 200 : 340}
              onBrush={(rows) => set(rows, 1)}
            />
            {estimate && heldOut && (
              <ForecastFan
                data={data}
                target={target}
                heldOut={heldOut}
                estimate={estimate}
                others={others}
              />
            )}
          </div>
        </div>
        <ResultColumn
          title="How well it forecasts"
          scores={
            <>
              <Scores
                rows={[
                  { title: method.title, metrics: result?.metrics },
                  ...others,
                  { title: 'Constant', metrics: result?.constant },
                  ...publishedRows(cell, source),
                ]}
                columns={['rmse', 'crps', 'coverage90', 'logDensity']}
                caption={`On ${counted(hidden, 'hidden value')}. ${result?.protocol ?? ''}`}
              />
              {method.isOnline && <OneStepScores title={method.title} metrics={result?.metrics} />}
              {hasTransition && (
                <p>
                  Against the true transition, the mean square error is{' '}
                  {showNumber(result?.metrics.transitionMse, 3)}.
                </p>
              )}
            </>
          }
          buttons={<Downloads run={run} hasSamples={cell.method !== 'arx' && !method.isOnline} />}
        />
      </div>
      <div className={estimate?.innovations ? 'diagnostics' : 'diagnostics wide'}>
        <Pictures pictures={pictures.filter(({ isMain }) => !isMain)} />
        {!estimate?.innovations && <TrainingCurves trace={trace} />}
        {estimate?.components?.map((part) => (
          <BandChart
            key={part.name}
            title={`Part: ${part.name}`}
            unit={name}
            axis={axis}
            traces={[{ label: part.name, colour: INK, values: atRows(part.values) }]}
          />
        ))}
        {estimate?.innovations && (
          <>
            <BandChart
              title="Innovations"
              unit="one-step error / its sd"
              axis={axis}
              traces={[
                { label: 'innovation', colour: INK, values: atRows(estimate.innovations), style: 'dots' },
              ]}
            />
            <Autocorrelation innovations={estimate.innovations} />
          </>
        )}
      </div>
      {controls}
      <p className="citation">
        Data: {entry?.title ?? series.file}, {counted(series.labels.length, 'row')}.{' '}
        {entry && `${entry.credit}. Licence: ${entry.licence}.`}
      </p>
    </>
  );
}
