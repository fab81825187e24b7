import { dot, rect } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { errorsByRow } from '../../tasks/filtering/scores';
import type { FilterData, RowEstimate } from '../../tasks/filtering/types';
import { showNumber, showPercent } from '../format';
import { BandChart } from '../views/BandChart';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';
import { Facts } from '../views/Facts';
import type { TimeAxis } from '../views/time-axis';
import type { DrawnFilter } from './traces';

const MOST_ROWS_IN_A_STRIP = 600;
const MOVES = { rho1: 'Joint draw', rho2: 'Refine the past', rho3: 'Refine the present' };

function Share({ title, share }: { title: string; share: number }): ReactNode {
  return (
    <>
      <meter aria-label={title} value={share} /> {showPercent(share)}
    </>
  );
}

function SwitchStrip({
  title,
  side,
  rows,
  actual,
}: {
  title: string;
  side: 'process' | 'observation';
  rows: RowEstimate[];
  actual?: number[];
}): ReactNode {
  const count = rows[0]?.switches?.[side].length ?? 0;
  if (count < 2) return undefined;
  const cells = rows
    .slice(0, MOST_ROWS_IN_A_STRIP)
    .flatMap(({ switches }, t) =>
      Array.from(switches?.[side] ?? [], (p, k): [number, number, number] => [t, k + 1, p]),
    );
  const marks = [
    rect(cells, {
      x1: ([t]) => t - 0.5,
      x2: ([t]) => t + 0.5,
      y1: ([, k]) => k - 0.45,
      y2: ([, k]) => k + 0.45,
      fill: METHOD_COLOURS[0],
      fillOpacity: '2',
    }),
    actual &&
      dot(
        actual.slice(0, MOST_ROWS_IN_A_STRIP).map((k, t) => [t, k + 1]),
        { fill: 'currentColor', r: 1.6 },
      ),
  ];
  return (
    <Chart
      title={title}
      keys={[
        { label: 'probability', colour: METHOD_COLOURS[0], symbol: '■' },
        ...(actual ? [{ label: 'truth', colour: 'currentColor', symbol: '●' } as const] : []),
      ]}
      options={() => ({
        x: { label: 'row', ticks: 5 },
        y: { label: 'component', ticks: count, tickFormat: 'd' },
        opacity: { domain: [0, 1] },
        marks,
      })}
      toTable={() => ({ header: ['row', 'component', 'probability'], rows: cells })}
    />
  );
}

interface FilterDiagnosticsProps {
  data: FilterData;
  axis: TimeAxis;
  filters: DrawnFilter[];
  metrics: Record<string, number>;
  values?: Record<string, number>;
}

export function FilterDiagnostics({
  data,
  axis,
  filters,
  metrics,
  values = {},
}: FilterDiagnosticsProps): ReactNode {
  const [{ rows }] = filters;
  const weighted = filters.filter((filter) => filter.rows[0]?.diagnostics.ess);
  const learned = data.model.parameters.filter(({ name, isLearned }) => isLearned && name in values);
  return (
    <>
      {data.truth && (
        <BandChart
          title="Error against the truth"
          unit={data.model.planes.length > 1 ? 'OMAT' : 'RMSE of the states'}
          axis={axis}
          traces={filters.map(({ title, colour, rows: own }) => ({
            label: title,
            colour,
            values: errorsByRow(data, own),
          }))}
        />
      )}
      {weighted.length > 0 && (
        <BandChart
          title="Effective sample size"
          unit={weighted.length > 1 ? 'particles' : `particles, ${weighted[0].title}`}
          axis={axis}
          isLogarithmic
          traces={weighted.map(({ title, colour, rows: own }) => ({
            label: title,
            colour,
            values: own.map(({ diagnostics }) => diagnostics.ess[0]),
          }))}
        />
      )}
      {rows[0]?.diagnostics.chainEss && (
        <BandChart
          title="Effective chain length"
          unit="independent samples"
          axis={axis}
          traces={[
            {
              label: 'effective length',
              colour: METHOD_COLOURS[0],
              values: rows.map(({ diagnostics }) => diagnostics.chainEss[0]),
            },
          ]}
        />
      )}
      <SwitchStrip title="Process mode" side="process" rows={rows} actual={data.truth?.processComponent} />
      <SwitchStrip
        title="Noise mode"
        side="observation"
        rows={rows}
        actual={data.truth?.observationComponent}
      />
      {'rho1' in metrics && (
        <Facts
          title="Moves accepted"
          facts={Object.entries(MOVES).map(([name, title]) => [
            title,
            <Share key={name} title={title} share={metrics[name]} />,
          ])}
        />
      )}
      {learned.length > 0 && (
        <Facts
          title="What it has learned"
          facts={learned.map(({ name, value }) => [
            `${name}, from ${showNumber(value)}`,
            showNumber(values[name], 4),
          ])}
        />
      )}
    </>
  );
}
