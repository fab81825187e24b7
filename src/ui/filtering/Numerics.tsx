import { dot, line } from '@observablehq/plot';
import { groups } from 'd3';
import { useState, type ReactNode } from 'react';
import type { FormTrial } from '../../tasks/filtering/types';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';
import type { RunHandle } from '../worker/use-run';

const MEASURES = [
  { title: 'Error in float32', field: 'error', label: 'largest error / posterior sd', smallest: 1e-9 },
  { title: 'Time in float32', field: 'milliseconds', label: 'milliseconds', smallest: 0.05 },
] as const;

/** The three forms of the Kalman smoother, measured on this machine when asked. */
export function Numerics({ worker }: { worker: RunHandle['worker'] }): ReactNode {
  const [asked, setAsked] = useState<{ worker: unknown; trials?: FormTrial[] }>();
  const ask = async (): Promise<void> => {
    setAsked({ worker });
    setAsked({ worker, trials: await worker?.numerics() });
  };
  const trials = asked?.worker === worker ? asked?.trials : undefined;
  if (!trials) {
    return (
      <div className="learned">
        <h3>Numerics</h3>
        <p>
          <small>
            A GPU computes in float32. See what that costs each form of the smoother on this model.
          </small>
        </p>
        <button disabled={asked?.worker === worker} onClick={() => void ask()}>
          Compare the forms
        </button>
      </div>
    );
  }
  const forms = groups(trials, ({ form }) => form).map(([label, own], i) => ({
    label,
    own,
    colour: METHOD_COLOURS[i],
  }));
  return MEASURES.map(({ title, field, label, smallest }) => {
    const marks = forms.map(({ own, colour }) => {
      const points = own.map((trial) => [trial.rows, Math.max(smallest, trial[field])]);
      return [line(points, { stroke: colour }), dot(points, { fill: colour, r: 2.5 })];
    });
    return (
      <Chart
        key={field}
        title={title}
        keys={forms}
        options={() => ({
          x: { label: 'rows', type: 'log', ticks: 3 },
          y: { label, type: 'log', ticks: 3, tickFormat: '.0e' },
          marks,
        })}
        toTable={() => ({
          header: ['form', 'rows', label],
          rows: trials.map((trial) => [trial.form, trial.rows, trial[field]]),
        })}
      />
    );
  });
}
