import { Fragment, type ReactNode } from 'react';
import { describe } from '../../tasks/sensors/shared';
import type { NetworkForecast } from '../../tasks/network-forecast/types';
import type { SpaceTime } from '../../tasks/space-time/types';
import { DataOrigin } from '../cells/DataOrigin';
import type { PanelProps } from '../cells/panel';
import { simulationOf } from './simulated';
import { SimulationEditor } from './SimulationEditor';

type SensorFrameProps = (PanelProps<SpaceTime> | PanelProps<NetworkForecast>) & { results: ReactNode };

/** The results start afresh with new data. The controls stay, so that a knob keeps the focus while its simulation loads. */
export function SensorFrame({
  run,
  source,
  dataCell,
  onChange,
  results,
  children,
}: SensorFrameProps): ReactNode {
  const { data } = run.state;
  const id = simulationOf(source)?.id;
  return (
    <>
      <Fragment key={JSON.stringify(source)}>{results}</Fragment>
      {children}
      <SimulationEditor cell={dataCell} onChange={(next) => onChange(next, { run: true })} />
      {data && (
        <DataOrigin source={id === undefined ? source : { kind: 'catalog', id }} summary={describe(data)} />
      )}
    </>
  );
}
