import { mean, quantile, range } from 'd3';
import type { ReactNode } from 'react';
import { normalCdf, type Scored } from '../../tasks/gaussian-scores';
import { LineChart } from '../views/LineChart';
import type { RunState } from '../worker/run-state';

type Point = [number, number];

/** The share of truths inside each central interval. */
function calibration(scored: readonly Scored[]): Point[] {
  const levels = scored.map(
    ({ truth, mean: centre, sd }) => 2 * normalCdf(Math.abs(truth - centre) / sd) - 1,
  );
  return range(0, 101, 10).map((percent) => [
    percent,
    100 * (mean(levels, (level) => Number(level <= percent / 100)) ?? 0),
  ]);
}

/** The actual error in groups of similar stated uncertainty. */
function errorByUncertainty(scored: readonly Scored[]): Point[] {
  const sorted = scored.toSorted((a, b) => a.sd - b.sd);
  const groups =
    new Set(sorted.map(({ sd }) => sd)).size < 6 ? 1 : Math.min(6, Math.ceil(sorted.length / 20));
  return range(groups).map((i) => {
    const group = sorted.slice(
      Math.floor((i * sorted.length) / groups),
      Math.floor(((i + 1) * sorted.length) / groups),
    );
    const rootMean = (square: (point: Scored) => number): number => Math.sqrt(mean(group, square) ?? 0);
    return [rootMean(({ sd }) => sd ** 2), rootMean((point) => (point.truth - point.mean) ** 2)];
  });
}

export default function Diagnostics({
  trace,
  steps,
  scored,
  unit,
}: {
  trace: RunState['trace'];
  steps?: number;
  scored: Scored[];
  unit: string;
}): ReactNode {
  const elbo = trace.flatMap(({ step, values }): Point[] => ('elbo' in values ? [[step, values.elbo]] : []));
  // The first steps are far below the rest, and would flatten the curve.
  const [low = 0, high = 1] = [0.04, 1].map((share) => quantile(elbo, share, ([, value]) => value));
  const errors = scored.length > 0 ? errorByUncertainty(scored) : [];
  const span: Point = [0.9 * Math.min(...errors.flat()), 1.1 * Math.max(...errors.flat())];
  return (
    <>
      {elbo.length > 1 && (
        <LineChart
          title="Training"
          points={elbo}
          x={{ label: 'step', domain: [0, steps], tickFormat: '~s' }}
          y={{ label: 'ELBO per node', domain: [low, high + 0.1 * (high - low)] }}
        />
      )}
      {scored.length > 0 && (
        <>
          <LineChart
            title="Calibration"
            points={calibration(scored)}
            diagonal={[0, 100]}
            x={{ label: 'stated interval (%); dashed is ideal' }}
            y={{ label: 'hidden values inside (%)' }}
          />
          <LineChart
            title="Error against uncertainty"
            points={errors}
            diagonal={span}
            x={{ label: 'stated sd; dashed is ideal' }}
            y={{ label: `RMSE, ${unit}` }}
          />
        </>
      )}
    </>
  );
}
