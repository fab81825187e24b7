import { Fragment, lazy, Suspense, useEffect, useState, type ReactNode } from 'react';
import { dataCellOf, LONGEST_TEXT, MOST_CELLS, type Cell, type Notebook } from '../../notebook/document';
import type { FileContents } from '../../notebook/files';
import type { StoredNotebook, StoredResult } from '../storage/library';
import { useAutosave } from '../storage/use-autosave';
import { AddCell, CellFrame } from './CellFrame';
import { DataCellView } from './DataCellView';
import { MissingFiles } from './MissingFiles';
import { comparisonFor, withCell } from './edits';
import { RunView } from './RunView';
import { Text } from './Text';
import { useHistory } from './use-history';

const CompareView = lazy(() => import('../compare/CompareView'));
const ShareDialog = lazy(() => import('../share/ShareDialog'));

export interface Opened {
  notebook: Notebook;
  files: FileContents;
  /** Only our own demos and the user's own drops start without a click. */
  runsAtOnce?: boolean;
  /** It is the user's from the start, and not only once it is changed. */
  isOwn?: boolean;
  stored?: StoredNotebook;
  /** What came with the notebook, as a merged sweep's tables do. */
  results?: StoredResult[];
}

export function NotebookView({ opened, isEmbedded }: { opened: Opened; isEmbedded: boolean }): ReactNode {
  const { value: notebook, change, undo } = useHistory(opened.notebook);
  const { cells } = notebook;
  const [files, setFiles] = useState(opened.files);
  const [isEditing, setIsEditing] = useState(cells.length === 0);
  const [isSharing, setIsSharing] = useState(false);
  const [requests, setRequests] = useState(
    new Map(cells.map(({ id }) => [id, Number(opened.runsAtOnce ?? false)])),
  );
  const [isTouched, setIsTouched] = useState(opened.isOwn ?? false);
  if (!isTouched && (notebook !== opened.notebook || files !== opened.files)) setIsTouched(true);
  const { id: storedAs, notice } = useAutosave(notebook, files, isTouched && !isEmbedded, opened.stored);
  useEffect(() => {
    document.title = `${notebook.title} · Credence`;
  }, [notebook.title]);

  const run = (ids: string[]): void =>
    setRequests(new Map([...requests, ...ids.map((id) => [id, (requests.get(id) ?? 0) + 1] as const)]));
  const setCells = (next: Cell[], burst?: string): void => {
    // A cell that comes back by undo should not start by itself.
    const kept = new Set(next.map(({ id }) => id));
    if (cells.some(({ id }) => !kept.has(id)))
      setRequests(new Map([...requests].filter(([id]) => kept.has(id))));
    change({ ...notebook, cells: next }, burst);
  };
  const replace = (cell: Cell): void =>
    setCells(withCell(cells, cell), cell.type === 'text' ? cell.id : undefined);

  const addFile = (hash: string, bytes: Uint8Array): void =>
    setFiles((before) => new Map(before).set(hash, bytes));

  const bodyOf = (cell: Cell, index: number): ReactNode => {
    if (cell.type === 'text') {
      return (
        <>
          {isEditing && (
            <textarea
              aria-label="Markdown and math"
              rows={4}
              maxLength={LONGEST_TEXT}
              value={cell.markdown}
              onChange={(event) => replace({ ...cell, markdown: event.target.value })}
            />
          )}
          <Text markdown={cell.markdown} />
        </>
      );
    }
    if (cell.type === 'data')
      return (
        <DataCellView cell={cell} files={files} isEditing={isEditing} onChange={replace} onFile={addFile} />
      );
    const shared = {
      data: dataCellOf(notebook, cell),
      context: {
        files,
        storedAs,
        requests: requests.get(cell.id) ?? 0,
        brought: opened.results?.find(({ launch }) => launch.cell.id === cell.id),
      },
    };
    if (cell.type === 'compare')
      return (
        <Suspense>
          <CompareView {...shared} cell={cell} onChange={replace} />
        </Suspense>
      );
    const addComparison = (): void => {
      const comparison = comparisonFor(cell);
      if (cells.length >= MOST_CELLS) return;
      setCells(cells.toSpliced(index + 1, 0, comparison));
      run([comparison.id]);
    };
    const onChange = (changed: Cell, options?: { run: boolean }): void => {
      replace(changed);
      if (options?.run) run([cell.id]);
    };
    return (
      <>
        {cell.trained && <MissingFiles named={[cell.trained]} files={files} onFile={addFile} />}
        <RunView {...shared} cell={cell} onChange={onChange} onCompare={addComparison} />
      </>
    );
  };

  return (
    <article>
      <header className="title">
        <h1>{notebook.title || 'Untitled'}</h1>
        <div className="buttons" hidden={isEmbedded}>
          {storedAs && !notice && <small>Saved in this browser</small>}
          <button disabled={!undo} onClick={undo}>
            Undo
          </button>
          <button aria-pressed={isEditing} onClick={() => setIsEditing(!isEditing)}>
            Edit cells
          </button>
          <button onClick={() => run(cells.map(({ id }) => id))}>Run all</button>
          <button onClick={() => setIsSharing(true)}>Share</button>
        </div>
      </header>
      {notice && (
        <p className="notice" role="alert">
          {notice}
        </p>
      )}
      {isEditing && (
        <input
          className="title-input"
          aria-label="Title"
          value={notebook.title}
          onChange={(event) => change({ ...notebook, title: event.target.value }, 'title')}
        />
      )}
      {isEditing && <AddCell cells={cells} index={0} onChange={setCells} />}
      {cells.map((cell, index) => (
        <Fragment key={cell.id}>
          <CellFrame cells={cells} index={index} isEditing={isEditing} onChange={setCells}>
            {bodyOf(cell, index)}
          </CellFrame>
          {isEditing && <AddCell cells={cells} index={index + 1} onChange={setCells} />}
        </Fragment>
      ))}
      <Suspense>
        {isSharing && <ShareDialog notebook={notebook} files={files} onClose={() => setIsSharing(false)} />}
      </Suspense>
    </article>
  );
}
