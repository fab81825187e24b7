import type { ReactNode } from 'react';
import { counted } from '../../data/errors';
import type { FileLog } from '../../data/table/sheet';
import type { Dropped } from './dropped';
import { ReadingForm } from './ReadingForm';

/** For the roles whose names are no words. */
const ROLE_WORDS: Record<string, string> = {
  view1: 'first table',
  view2: 'second table',
  edges1: 'first table’s graph',
  edges2: 'second table’s graph',
  trained: 'saved model',
};

interface FileCardProps {
  dropped: Dropped;
  role: string | undefined;
  roles: readonly string[];
  /** One for each role that the file serves. */
  logs: readonly FileLog[];
  onChange: (change: Partial<Dropped>) => void;
  onRemove: () => void;
}

function Preview({ log: { name, role, format, guesses, notes, preview } }: { log: FileLog }): ReactNode {
  const facts = [
    guesses.part && `The ${role} in “${guesses.part}”`,
    format,
    preview && counted(preview.rowCount, 'row'),
  ].filter(Boolean);
  return (
    <>
      <small>
        {[facts.length > 0 && `${facts.join('; ')}.`, ...new Set(notes)].filter(Boolean).join(' ')}
      </small>
      {preview && (
        <div className="scrolls" tabIndex={0} role="group" aria-label={`The first ${role} of ${name}`}>
          <table className="numbers">
            <thead>
              <tr>
                {preview.header.map((column, j) => (
                  <th key={j} scope="col">
                    {column}
                    <small>{preview.uses[j] || '\u00a0'}</small>
                  </th>
                ))}
              </tr>
            </thead>
            <tbody>
              {preview.rows.map((cells, i) => (
                <tr key={i}>
                  {cells.map((cell, j) => (
                    <td key={j}>{cell.slice(0, 60)}</td>
                  ))}
                </tr>
              ))}
            </tbody>
          </table>
        </div>
      )}
    </>
  );
}

export function FileCard({
  dropped: { file, reading = {} },
  role,
  roles,
  logs,
  onChange,
  onRemove,
}: FileCardProps): ReactNode {
  return (
    <div className="file-card" role="group" aria-label={file.name}>
      <div className="file-title">
        <strong>{file.name}</strong>
        <select
          aria-label="Role"
          hidden={role !== undefined && roles.length === 0}
          value={role ?? ''}
          onChange={(event) => onChange({ role: event.target.value })}
        >
          {role === undefined && <option value="">not used</option>}
          {roles.map((name) => (
            <option key={name} value={name}>
              the {ROLE_WORDS[name] ?? name}
            </option>
          ))}
        </select>
        <button className="quiet small" onClick={onRemove}>
          Remove
        </button>
      </div>
      {logs.map((log) => (
        <Preview key={log.role} log={log} />
      ))}
      {logs.length > 0 && (
        <details>
          <summary>Correct how it is read</summary>
          <ReadingForm logs={logs} reading={reading} onChange={(next) => onChange({ reading: next })} />
        </details>
      )}
    </div>
  );
}
