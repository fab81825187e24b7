import { lazy, Suspense, useState, type ReactNode } from 'react';
import { dataCellOf, type Notebook } from '../../notebook/document';
import type { FileContents } from '../worker/host';
import { RunView } from './RunView';

const TextCell = lazy(() => import('./TextCell'));

type Cell = Notebook['cells'][number];

/** `?backend=webgpu` or `?backend=wasm` in the page's address decides for every run that says auto. */
function withRequestedBackend(notebook: Notebook): Notebook {
  const backend = new URLSearchParams(location.search).get('backend');
  if (backend !== 'webgpu' && backend !== 'wasm') return notebook;
  return {
    ...notebook,
    cells: notebook.cells.map((cell) =>
      cell.type === 'run' && cell.backend === 'auto' ? { ...cell, backend } : cell,
    ),
  };
}

/** A data cell is shown by the run that reads it. */
export function NotebookView({ initial, files }: { initial: Notebook; files?: FileContents }): ReactNode {
  const [notebook, setNotebook] = useState(() => withRequestedBackend(initial));
  const replace = (changed: Cell): void =>
    setNotebook({
      ...notebook,
      cells: notebook.cells.map((cell) => (cell.id === changed.id ? changed : cell)),
    });
  return (
    <article>
      <h1>{notebook.title}</h1>
      {notebook.cells.map((cell) => {
        if (cell.type === 'run')
          return (
            <RunView
              key={cell.id}
              cell={cell}
              data={dataCellOf(notebook, cell)}
              files={files}
              onChange={replace}
            />
          );
        if (cell.type === 'data') return undefined;
        return (
          <Suspense key={cell.id} fallback={<p className="prose">{cell.markdown}</p>}>
            <TextCell markdown={cell.markdown} />
          </Suspense>
        );
      })}
    </article>
  );
}
