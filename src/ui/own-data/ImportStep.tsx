// Shows how the dropped files were read, takes corrections, and offers the methods that fit.
import { lazy, Suspense, type ReactNode } from 'react';
import { methodById, tasks } from '../../methods/registry';
import { TRAINED } from '../../notebook/inspect/assign';
import type { Inspection } from '../../notebook/inspect/inspect';
import type { FilterData } from '../../tasks/filtering/types';
import { describeData } from '../cells/edits';
import { ColumnsField } from '../controls/ColumnsField';
import { Field } from '../controls/Field';
import { ErrorLine, Warnings } from '../views/messages';
import type { Dropped, Import } from './dropped';
import { FileCard } from './FileCard';
import { ownNotebook, savedModelNotebook, starterNotebook, suggestedMethods, type OwnData } from './notebook';
import { useInspection } from './use-inspection';

const DataPicture = lazy(() => import('./DataPicture'));

interface ImportStepProps {
  current: Import;
  onChange: (next: Import) => void;
  onOpen: (make: () => Promise<OwnData>) => void;
}

function Offer({
  current,
  inspection,
  onOpen,
}: Omit<ImportStepProps, 'onChange'> & { inspection: Inspection }): ReactNode {
  const [best] = suggestedMethods(inspection);
  const fitting = inspection.methods
    .filter(({ refusal }) => !refusal)
    .toSorted((a, b) => Number(b.id === best) - Number(a.id === best));
  const refused = inspection.methods.filter(({ refusal }) => refusal);
  const series = inspection.task === 'dynamics' && (inspection.data as FilterData | undefined)?.series;
  return (
    <div role="group" aria-label="Methods that fit">
      <h3>Choose a method</h3>
      <div className="buttons">
        {fitting.map(({ id }, i) => (
          <button
            key={id}
            className={i === 0 ? 'primary' : undefined}
            onClick={() => onOpen(() => ownNotebook(current, inspection, id))}
          >
            {methodById(id).title}
          </button>
        ))}
        {series && (
          <button onClick={() => onOpen(() => starterNotebook(current, inspection, series.targets[0]))}>
            Write equations for it
          </button>
        )}
      </div>
      {refused.length > 0 && (
        <details>
          <summary>Why not the others</summary>
          <ul>
            {refused.map(({ id, refusal }) => (
              <li key={id}>
                {methodById(id).title}: {refusal}
              </li>
            ))}
          </ul>
        </details>
      )}
    </div>
  );
}

/** Without data, it can be opened on the catalog set that it was trained on. */
function SavedModelOffer({
  current,
  inspection,
  onOpen,
}: Omit<ImportStepProps, 'onChange'> & { inspection: Inspection }): ReactNode {
  if (!inspection.saved) return undefined;
  const { method, source } = inspection.saved;
  const isAlone = current.files.length === 1;
  const canOpen = isAlone ? source?.kind === 'catalog' : inspection.summary !== undefined;
  return (
    <div role="group" aria-label="Saved model">
      <p>
        A saved model: {methodById(method).title}
        {source && `, trained on ${describeData({ source })}`}.
        {isAlone && ' Add the files that it is to answer.'}
      </p>
      {canOpen && (
        <button
          className="primary"
          onClick={() => onOpen(() => savedModelNotebook(current, inspection, method))}
        >
          {isAlone ? 'Open it on that data' : 'Predict without training'}
        </button>
      )}
    </div>
  );
}

export default function ImportStep({ current, onChange, onOpen }: ImportStepProps): ReactNode {
  const inspected = useInspection(current);
  const isBusy = inspected?.of !== current;
  const inspection = typeof inspected?.result === 'object' ? inspected.result : undefined;
  const { logs = [], warnings = [], refusal, needs, summary, saved } = inspection ?? {};
  const task = tasks.find(({ id }) => id === (saved ? inspection?.task : (current.task ?? inspection?.task)));
  const roleOf = ({ key }: Dropped): string | undefined =>
    inspection?.roles[inspected?.of.files.findIndex((file) => file.key === key) ?? -1];
  const change = (key: string, next: Partial<Dropped>): void =>
    onChange({
      ...current,
      files: current.files.map((file) =>
        file.key === key
          ? { ...file, ...next }
          : next.role !== undefined && file.role === next.role
            ? { ...file, role: undefined }
            : file,
      ),
    });
  const asked = current.files.find((file) => roleOf(file) === refusal?.role) ?? current.files.find(roleOf);
  const message = typeof inspected?.result === 'string' ? inspected.result : refusal?.message;
  const valued = logs.find(
    ({ role, guesses }) =>
      role === 'nodes' || role === 'molecules' || (role === 'series' && guesses.layout === 'wide'),
  )?.preview;
  const hasOneTarget = task?.roles.required.includes('nodes') || task?.id === 'molecule-property';
  const guessed = valued?.header.filter((_, j) => valued.uses[j] === 'target') ?? [];

  return (
    <section className="import" aria-label="How the files were read" aria-busy={isBusy}>
      {current.files.map((dropped) => (
        <FileCard
          key={dropped.key}
          dropped={dropped}
          role={roleOf(dropped)}
          roles={
            roleOf(dropped) === TRAINED ? [] : task ? [...task.roles.required, ...task.roles.optional] : []
          }
          logs={roleOf(dropped) ? logs.filter(({ name }) => name === dropped.file.name) : []}
          onChange={(next) => change(dropped.key, next)}
          onRemove={() => onChange({ ...current, files: current.files.filter((other) => other !== dropped) })}
        />
      ))}
      {task && !saved && (
        <div className="fields">
          <Field
            schema={{
              type: 'string',
              title: 'Task',
              description: 'What the files are for.',
              enum: tasks.map(({ id }) => id),
            }}
            labels={Object.fromEntries(tasks.map(({ id, title }) => [id, title]))}
            value={task.id}
            onChange={(id) =>
              onChange({
                task: String(id),
                target: [],
                controls: [],
                files: current.files.map((file) => ({ ...file, role: undefined })),
              })
            }
          />
          {hasOneTarget && valued ? (
            <Field
              schema={{
                type: 'string',
                title: 'Target column',
                description: 'Its empty cells are predicted. Any columns marked as features help.',
                enum: [...new Set([current.target[0] ?? guessed[0] ?? '', ...valued.header])],
              }}
              labels={{}}
              value={current.target[0] ?? guessed[0] ?? ''}
              onChange={(name) => onChange({ ...current, target: name ? [String(name)] : [] })}
            />
          ) : (
            !hasOneTarget &&
            !task.isWithoutTarget &&
            (['target', 'controls'] as const).map((part) => (
              <ColumnsField
                key={part}
                part={part}
                names={current[part]}
                onChange={(names) => onChange({ ...current, [part]: names })}
              />
            ))
          )}
        </div>
      )}
      <p aria-live="polite">
        {isBusy ? 'Reading the files…' : summary ? <strong>Read: {summary}.</strong> : needs && `${needs}.`}
      </p>
      <Warnings label="Merged, dropped or doubted" warnings={warnings} />
      {message && !isBusy && (
        <div>
          <ErrorLine>{message}</ErrorLine>
          <div className="buttons">
            {refusal?.answers?.map(({ label, reading }) => (
              <button
                key={label}
                onClick={() => asked && change(asked.key, { reading: { ...asked.reading, ...reading } })}
              >
                {label}
              </button>
            ))}
          </div>
        </div>
      )}
      {inspection && !isBusy && <SavedModelOffer current={current} inspection={inspection} onOpen={onOpen} />}
      {inspection && summary && !isBusy && !saved && (
        <div className="offer">
          <Suspense fallback={<div className="placeholder" />}>
            <DataPicture data={inspection.data} />
          </Suspense>
          <Offer current={current} inspection={inspection} onOpen={onOpen} />
        </div>
      )}
    </section>
  );
}
