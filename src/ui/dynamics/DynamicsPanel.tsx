import { ruleX, ruleY } from '@observablehq/plot';
import { mean, range } from 'd3';
import { useState, type ReactNode } from 'react';
import { catalogEntry } from '../../data/catalog';
import { counted } from '../../data/errors';
import { methodById } from '../../methods/registry';
import type { Dynamics } from '../../tasks/dynamics/types';
import type { PanelProps } from '../cells/panel';
import { Downloads } from '../cells/Downloads';
import { Scores } from '../cells/Scores';
import { Picker } from '../controls/Picker';
import { BandChart, type Trace } from '../views/BandChart';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';
import { timeAxisOf } from '../views/time-axis';
import { useHidden } from '../views/use-hidden';

const [INK] = METHOD_COLOURS;

function Autocorrelation({ innovations }: { innovations: Float64Array }): ReactNode {
  const product = (lag: number): number =>
    mean(innovations.subarray(lag), (value, t) => value * innovations[t]) ?? 0;
  const points = range(1, Math.min(37, innovations.length / 2)).map((lag): [number, number] => [
    lag,
    product(lag) / product(0),
  ]);
  const chance = 1.96 / Math.sqrt(innovations.filter(Number.isFinite).length);
  const marks = [
    ruleY([-chance, chance], { strokeDasharray: '4 3', strokeOpacity: 0.45 }),
    ruleY([0], { strokeOpacity: 0.4 }),
    ruleX(points, { x: '0', y: '1', stroke: INK, strokeWidth: 2.5 }),
  ];
  return (
    <Chart
      title="Autocorrelation of innovations"
      toTable={() => ({ header: ['lag', 'correlation'], rows: points })}
      options={() => ({
        x: { label: 'lag; dashed is chance, at 95%', ticks: 5, inset: 4 },
        y: { label: 'correlation', ticks: 4 },
        marks,
      })}
    />
  );
}

export default function DynamicsPanel({ run, cell, source, children }: PanelProps<Dynamics>): ReactNode {
  const { data, result, split } = run.state;
  const [picked, setTarget] = useState(0);
  const { heldOut, set, undo } = useHidden(split, run.worker);
  if (!data) return children;

  const { series, places } = data;
  const target = Math.min(picked, series.targets.length - 1);
  const { name, values } = series.targets[target];
  const axis = timeAxisOf(series);
  const estimate = result?.estimates[target];
  const atRows = (onGrid: Float64Array): number[] => places.map((place) => onGrid[place]);
  const readings = (isHidden: boolean): Float64Array =>
    values.map((value, row) => (Boolean(heldOut?.[row]) === isHidden ? value : NaN));
  const traces: Trace[] = [
    ...(estimate
      ? [{ label: 'estimate', colour: INK, values: atRows(estimate.mean), sd: atRows(estimate.sd) }]
      : []),
    { label: 'known', colour: 'currentColor', values: readings(false), style: 'dots' },
    { label: 'hidden', colour: '#d55e00', values: readings(true), style: 'dots' },
  ];
  const hidden = readings(true).filter(Number.isFinite).length;
  const entry = source.kind === 'catalog' ? catalogEntry(source.id) : undefined;

  return (
    <>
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
          <div data-testid="views">
            <BandChart
              title="Readings"
              unit={name}
              axis={axis}
              traces={traces}
              height={340}
              onBrush={(rows) => set(rows, 1)}
            />
          </div>
        </div>
        <div className="results">
          <div>
            <h3>How well it forecasts</h3>
            <Scores
              rows={[{ title: methodById(cell.method).title, metrics: result?.metrics }]}
              columns={['rmse', 'crps', 'coverage90']}
              caption={`On ${counted(hidden, 'hidden value')}; lower is better.`}
            />
          </div>
          <div className="buttons">
            <Downloads run={run} hasSamples={cell.method === 'structural'} />
          </div>
        </div>
      </div>
      <div className="diagnostics">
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
      {children}
      <p className="citation">
        Data: {entry?.title ?? series.file}, {counted(series.labels.length, 'row')}.{' '}
        {entry && `${entry.credit}. Licence: ${entry.licence}.`}
      </p>
    </>
  );
}
