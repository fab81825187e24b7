import { dot, ruleX, tickX } from '@observablehq/plot';
import type { ReactNode } from 'react';
import { methodById, methods } from '../../methods/registry';
import { resolveSettings, settingsSchema } from '../../methods/settings';
import { comparedColumns, entryLabel, spreadOf, type ComparedRow } from '../../notebook/compare';
import { COMPARE_FORMATS, meanAndSpread } from '../../notebook/compare-formats';
import type { CompareCell, CompareEntry, DataCell } from '../../notebook/document';
import { RunStatus } from '../cells/RunStatus';
import { RUN_FIELDS } from '../cells/SettingsForm';
import { Field } from '../controls/Field';
import { download } from '../download';
import { Chart } from '../views/Chart';
import { METHOD_COLOURS } from '../views/colours';
import { useRun, type RunContext } from '../worker/use-run';

const TITLES: Record<string, string> = {
  omat: 'OMAT',
  stateRmse: 'RMSE of the states',
  stateCoverage90: 'States inside 90%',
  rmse: 'RMSE',
  crps: 'CRPS',
  coverage90: 'Inside the 90% interval',
  logDensity: 'Log density',
  constantRmse: 'RMSE of a constant',
  oneStepRmse: 'One-step RMSE',
  oneStepPersistenceRmse: 'That of persistence',
  oneStepArxRmse: 'That of running ARX',
  logLikelihood: 'Log-likelihood',
  accuracy: 'Accuracy',
  subgraphAccuracy: 'Subgraph accuracy',
  graphAccuracy: 'Whole graphs right',
  auc: 'ROC AUC',
  averagePrecision: 'Average precision',
  surestHalfAuc: 'AUC of the surer half',
  brier: 'Brier score',
  positiveAccuracy: 'Known links found',
  chanceAccuracy: 'Found by chance',
  pairLogLikelihood: 'Log-likelihood of pairs',
  calibrationError: 'Calibration error',
  matchingRecall: 'Matching (recall), Å',
  coverageRecall: 'Coverage (recall)',
  matchingPrecision: 'Matching (precision), Å',
  coveragePrecision: 'Coverage (precision)',
  bondError: 'Bond error, Å',
  diverged: 'Diverged',
  seconds: 'Seconds',
};
const SAME_IN_EVERY_ROW = ['constantRmse', 'oneStepPersistenceRmse', 'oneStepArxRmse'];
const FORMAT_NAMES = { csv: 'CSV', md: 'Markdown', tex: 'LaTeX' };

function SeedChart({ rows, name }: { rows: ComparedRow[]; name: string }): ReactNode {
  const points = rows.flatMap(({ runs }, i) => runs.map((run): [number, string] => [run[name], `${i + 1}`]));
  const marks = [
    name.endsWith('overage90') ? ruleX([0.9], { strokeDasharray: '4 3', strokeOpacity: 0.5 }) : undefined,
    dot(points, { x: '0', y: '1', fill: METHOD_COLOURS[0], fillOpacity: 0.7 }),
    tickX(
      rows.map((row, i) => [spreadOf(row, name).mean, `${i + 1}`]),
      { x: '0', y: '1', inset: 6 },
    ),
  ];
  return (
    <Chart
      title={TITLES[name]}
      height={70 + 28 * rows.length}
      keys={[{ label: 'one seed; the bar is the mean', colour: METHOD_COLOURS[0], symbol: '●' }]}
      options={() => ({
        x: { label: name, ticks: 3, inset: 8, grid: true },
        y: { label: 'row', type: 'band', domain: rows.map((_, i) => `${i + 1}`) },
        marks,
      })}
      toTable={() => ({
        header: ['method', name],
        rows: rows.flatMap(({ label, runs }) => runs.map((run) => [label, run[name]])),
      })}
    />
  );
}

function EntryForm({
  entry,
  onChange,
  onRemove,
}: {
  entry: CompareEntry;
  onChange: (entry: CompareEntry) => void;
  onRemove?: () => void;
}): ReactNode {
  const method = methodById(entry.method);
  const values = resolveSettings(method, entry.preset, entry.settings);
  const peers = methods.filter(({ task }) => task === method.task);
  return (
    <details>
      <summary>{entryLabel(entry)}</summary>
      <div className="fields">
        <Field
          schema={{
            type: 'string',
            enum: peers.map(({ id }) => id),
            title: 'Method',
            description: 'Any method of this task.',
          }}
          labels={Object.fromEntries(peers.map(({ id, title }) => [id, title]))}
          value={entry.method}
          onChange={(id) => onChange({ ...entry, method: String(id), settings: {} })}
        />
        <Field
          schema={RUN_FIELDS.preset}
          value={entry.preset}
          onChange={(preset) => onChange({ ...entry, preset: preset === 'paper' ? 'paper' : 'quick' })}
        />
        {Object.entries(settingsSchema(method).properties).map(([name, schema]) => (
          <Field
            key={name}
            schema={schema}
            value={values[name]}
            onChange={(value) => onChange({ ...entry, settings: { ...entry.settings, [name]: value } })}
          />
        ))}
      </div>
      <button disabled={!onRemove} onClick={onRemove}>
        Remove this row
      </button>
    </details>
  );
}

export default function CompareView({
  cell,
  data,
  context,
  onChange,
}: {
  cell: CompareCell;
  data: DataCell;
  context: RunContext;
  onChange: (cell: CompareCell) => void;
}): ReactNode {
  const run = useRun({ data, cell }, context);
  const rows = run.state.comparison ?? [];
  const columns = comparedColumns(rows);
  const { entries } = cell;
  return (
    <section className="compare" aria-label="Comparison">
      <h2>Comparison</h2>
      <RunStatus
        run={run}
        whenDone="Done. Each figure is the mean ± the standard deviation over the seeds, on one split."
      />
      {rows.length > 0 && (
        <>
          <div className="scrolls wide" tabIndex={0} role="region" aria-label="Comparison table">
            <table className="numbers">
              <thead>
                <tr>
                  <th scope="col">Method</th>
                  {columns.map((name) => (
                    <th key={name} scope="col">
                      {TITLES[name]}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {rows.map((row, i) => (
                  <tr key={i}>
                    <th scope="row">
                      {i + 1}. {row.label}
                    </th>
                    {row.refusal ? (
                      <td colSpan={columns.length || 1}>{row.refusal}</td>
                    ) : (
                      columns.map((name) => <td key={name}>{meanAndSpread(row, name)}</td>)
                    )}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          <div className="buttons">
            {(['csv', 'md', 'tex'] as const).map((format) => (
              <button
                key={format}
                onClick={() => download(`comparison.${format}`, new Blob([COMPARE_FORMATS[format](rows)]))}
              >
                Save the table as {FORMAT_NAMES[format]}
              </button>
            ))}
          </div>
          <div className="diagnostics">
            {columns
              .filter((name) => !SAME_IN_EVERY_ROW.includes(name))
              .map((name) => (
                <SeedChart key={name} rows={rows} name={name} />
              ))}
          </div>
        </>
      )}
      <div className="fields">
        <Field
          schema={{
            type: 'integer',
            minimum: 1,
            maximum: 100,
            title: 'Seeds',
            description: 'How many times each method runs.',
          }}
          value={cell.seeds}
          onChange={(seeds) => onChange({ ...cell, seeds: Number(seeds) })}
        />
        <Field
          schema={{
            ...RUN_FIELDS.seed,
            title: 'Split',
            description: 'The seed of the one split, and the first of the runs.',
          }}
          value={cell.seed}
          onChange={(seed) => onChange({ ...cell, seed: Number(seed) })}
        />
      </div>
      {entries.map((entry, i) => (
        <EntryForm
          key={i}
          entry={entry}
          onChange={(changed) => onChange({ ...cell, entries: entries.with(i, changed) })}
          onRemove={
            entries.length > 1 ? () => onChange({ ...cell, entries: entries.toSpliced(i, 1) }) : undefined
          }
        />
      ))}
      <button
        disabled={entries.length >= 50}
        onClick={() => onChange({ ...cell, entries: [...entries, entries[0]] })}
      >
        Add a row
      </button>
    </section>
  );
}
