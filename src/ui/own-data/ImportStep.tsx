// Shows how the dropped files were read, takes corrections, and offers the methods that fit.
import { lazy, Suspense, type ReactNode } from 'react';
import { tasks } from '../../methods/registry';
import { TRAINED } from '../../notebook/inspect/assign';
import { ErrorLine, Warnings } from '../views/messages';
import type { Dropped, Import } from './dropped';
import { FileCard } from './FileCard';
import type { OwnData } from './notebook';
import { MethodOffer, SavedModelOffer } from './offers';
import { TaskFields } from './TaskFields';
import { useInspection } from './use-inspection';

const DataPicture = lazy(() => import('./DataPicture'));

interface ImportStepProps {
  current: Import;
  onChange: (next: Import) => void;
  onOpen: (make: () => Promise<OwnData>) => void;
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
      {task && !saved && <TaskFields task={task} logs={logs} current={current} onChange={onChange} />}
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
          <MethodOffer current={current} inspection={inspection} onOpen={onOpen} />
        </div>
      )}
    </section>
  );
}
