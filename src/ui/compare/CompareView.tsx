import type { ReactNode } from 'react';
import { entryLabel } from '../../notebook/compare';
import {
  MOST_ENTRIES,
  MOST_SEEDS,
  type CompareCell,
  type CompareEntry,
  type DataCell,
} from '../../notebook/document';
import { MethodField, RUN_FIELDS, SettingFields } from '../cells/method-fields';
import { RunStatus } from '../cells/RunStatus';
import { Field } from '../controls/Field';
import { useRun, type RunContext } from '../worker/use-run';
import { ComparisonResults } from './ComparisonResults';

function EntryForm({
  entry,
  onChange,
  onRemove,
}: {
  entry: CompareEntry;
  onChange: (entry: CompareEntry) => void;
  onRemove?: () => void;
}): ReactNode {
  return (
    <details>
      <summary>{entryLabel(entry)}</summary>
      <div className="fields">
        <MethodField
          id={entry.method}
          description="Any method of this task."
          onChange={(method) => onChange({ ...entry, method, settings: {} })}
        />
        <Field
          schema={RUN_FIELDS.preset}
          value={entry.preset}
          onChange={(preset) => onChange({ ...entry, preset: preset === 'paper' ? 'paper' : 'quick' })}
        />
        <SettingFields entry={entry} onChange={(settings) => onChange({ ...entry, settings })} />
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
  const { entries } = cell;
  return (
    <section className="compare" aria-label="Comparison">
      <h2>Comparison</h2>
      <RunStatus
        run={run}
        whenDone="Done. Each figure is the mean ± the standard deviation over the seeds, on one split."
      />
      {rows.length > 0 && <ComparisonResults rows={rows} />}
      <div className="fields">
        <Field
          schema={{
            type: 'integer',
            minimum: 1,
            maximum: MOST_SEEDS,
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
        disabled={entries.length >= MOST_ENTRIES}
        onClick={() => onChange({ ...cell, entries: [...entries, entries[0]] })}
      >
        Add a row
      </button>
    </section>
  );
}
