import { contour, dot, line } from '@observablehq/plot';
import { extent } from 'd3';
import type { ReactNode } from 'react';
import type { Surface } from '../../tasks/filtering/types';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';
import { useAnswer } from '../worker/use-answer';
import type { RunHandle } from '../worker/use-run';

const ROUTE_NAMES: Record<string, string> = { gradient: 'L-BFGS', em: 'EM' };
/** Nats below the peak. */
const LEVELS = [200, 100, 50, 20, 10, 5, 2, 0.5];

const askForSurface = (worker: NonNullable<RunHandle['worker']>): Promise<Surface | undefined> =>
  worker.surface();

/** Shown for a finished run that has at least two learned parameters. */
export function LikelihoodSurface({ worker }: { worker: RunHandle['worker'] }): ReactNode {
  const surface = useAnswer(worker, askForSurface);
  if (!surface) return undefined;

  const [across, up] = surface.axes;
  const points = surface.logLikelihoods.map((value, i): [number, number, number] => [
    across.values[Math.floor(i / up.values.length)],
    up.values[i % up.values.length],
    value,
  ]);
  const peak = Math.max(...surface.logLikelihoods.filter(Number.isFinite));
  const routes = Object.entries(surface.routes).map(([name, route], i) => ({
    label: ROUTE_NAMES[name],
    colour: METHOD_COLOURS[i],
    route,
  }));
  const [x, y] = [across, up].map(({ name, values, isLogarithmic }) => ({
    label: name,
    domain: extent(values),
    type: isLogarithmic ? ('log' as const) : ('linear' as const),
    ticks: 3,
    tickFormat: '~g',
  }));
  const marks = [
    contour(points, {
      x: '0',
      y: '1',
      value: '2',
      thresholds: LEVELS.map((drop) => peak - drop),
      interpolate: 'barycentric',
      blur: 2,
      fill: 'currentColor',
      fillOpacity: 0.045,
      stroke: 'currentColor',
      strokeOpacity: 0.2,
    }),
    routes.map(({ route, colour }) => [line(route, { stroke: colour }), dot(route, { fill: colour, r: 2 })]),
  ];
  return (
    <Chart
      title="Routes up the likelihood"
      keys={routes}
      options={() => ({ x, y, marks })}
      toTable={() => ({ header: [across.name, up.name, 'log-likelihood'], rows: points })}
    />
  );
}
