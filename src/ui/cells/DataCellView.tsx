import { useState, type ReactNode } from 'react';
import { catalog } from '../../data/catalog';
import { modelPresets } from '../../data/model/presets';
import { sha256 } from '../../data/source-file';
import { decodeText } from '../../data/text/decode';
import { tasks } from '../../methods/registry';
import type { DataCell } from '../../notebook/document';
import type { FileContents } from '../../notebook/files';
import { ColumnsField } from '../controls/ColumnsField';
import { Field } from '../controls/Field';
import { FileButton } from '../controls/FileButton';
import { readDropped } from '../own-data/dropped';
import { ErrorLine } from '../views/messages';
import { MissingFiles } from './MissingFiles';
import { describeData, taskOf } from './edits';

interface DataCellViewProps {
  cell: DataCell;
  files: FileContents;
  isEditing: boolean;
  onChange: (cell: DataCell) => void;
  onFile: (hash: string, bytes: Uint8Array) => void;
}

const OWN_FILES = 'files';
const ROLES_BY_TASK = tasks.map(({ roles }) => [...roles.required, ...roles.optional]);
const ROLES = [...new Set(ROLES_BY_TASK.flat())];

/** Outside editing it shows only the files that are missing; the run that reads it shows how it was read. */
export function DataCellView({ cell, files, isEditing, onChange, onFile }: DataCellViewProps): ReactNode {
  const [error, setError] = useState<string>();
  const given = cell.source.kind === 'files' ? cell.source.files : {};

  const take = async (file: File, role: string): Promise<void> => {
    try {
      const source = await readDropped(file);
      const hash = await sha256(source.bytes);
      onFile(hash, source.bytes);
      setError(undefined);
      const kept = Object.entries(given).filter(([other]) =>
        ROLES_BY_TASK.some((roles) => roles.includes(other) && roles.includes(role)),
      );
      const reference =
        role === 'model' ? { name: file.name, text: decodeText(source) } : { name: file.name, sha256: hash };
      onChange({
        ...cell,
        source: { kind: 'files', files: { ...Object.fromEntries(kept), [role]: reference } },
      });
    } catch (fault) {
      setError((fault as Error).message);
    }
  };
  // A preset is carried as a model, so that its knobs and equations can be edited.
  const choose = (id: string): void =>
    onChange({
      ...cell,
      target: [],
      controls: [],
      source: modelPresets.has(id)
        ? { kind: 'files', files: { model: { name: id, text: JSON.stringify({ preset: id }) } } }
        : { kind: 'catalog', id },
    });

  return (
    <>
      {isEditing && (
        <>
          <div className="fields">
            <Field
              schema={{
                type: 'string',
                title: 'Data set',
                description: `For the task ${taskOf(cell).id}.`,
                enum: [...(cell.source.kind === 'files' ? [OWN_FILES] : []), ...catalog.map(({ id }) => id)],
              }}
              labels={{
                [OWN_FILES]: describeData(cell),
                ...Object.fromEntries(catalog.map(({ id, title }) => [id, title])),
              }}
              value={cell.source.kind === 'catalog' ? cell.source.id : OWN_FILES}
              onChange={(id) => choose(String(id))}
            />
            {(['target', 'controls'] as const).map((part) => (
              <ColumnsField
                key={part}
                part={part}
                names={cell[part]}
                onChange={(names) => onChange({ ...cell, [part]: names })}
              />
            ))}
          </div>
          <div className="buttons">
            <small>Or your own files:</small>
            {ROLES.map((role) => (
              <FileButton
                key={role}
                label={`${role}${given[role] ? ' ✓' : '…'}`}
                onPick={(file) => void take(file, role)}
              />
            ))}
          </div>
        </>
      )}
      <MissingFiles named={Object.values(given)} files={files} onFile={onFile} />
      {error && <ErrorLine>{error}</ErrorLine>}
    </>
  );
}
