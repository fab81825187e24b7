import { useEffect, useState, type DragEvent, type ReactNode } from 'react';
import { InputError } from '../../data/errors';
import { edgeListScore } from '../../data/guess-role';
import { assertReadableSize, type SourceFile } from '../../data/source-file';
import { notebookFor, type OwnData } from './notebook';

interface Pair {
  edges?: SourceFile;
  nodes?: SourceFile;
}

async function read(file: File): Promise<SourceFile> {
  assertReadableSize(file.name, file.size);
  const buffer = await file.arrayBuffer().catch(() => {
    throw new InputError(`${file.name}: this cannot be read as a file`);
  });
  return { name: file.name, bytes: new Uint8Array(buffer) };
}

/** Two files take both places. One takes the place it looks like. */
async function withAdded(pair: Pair, files: File[]): Promise<Pair> {
  if (files.length > 2)
    throw new InputError(`Give two files, an edge list and a table of nodes, not ${files.length}.`);
  const [first, second] = await Promise.all(files.map(read));
  if (!second) return { ...pair, [edgeListScore(first) > 0 ? 'edges' : 'nodes']: first };
  return edgeListScore(first) >= edgeListScore(second)
    ? { edges: first, nodes: second }
    : { edges: second, nodes: first };
}

function Slot({ title, example, file }: { title: string; example: string; file?: SourceFile }): ReactNode {
  return (
    <div className="slot">
      <strong>{title}</strong>
      <pre>{example}</pre>
      <span className={file ? undefined : 'muted'}>{file ? `✓ ${file.name}` : 'No file yet'}</span>
    </div>
  );
}

export function DropZone({ onOpen }: { onOpen: (data: OwnData) => void }): ReactNode {
  const [pair, setPair] = useState<Pair>({});
  const [error, setError] = useState<string>();
  const [isOver, setIsOver] = useState(false);

  // A file dropped beside the zone would otherwise replace the page.
  useEffect(() => {
    const ignore = (event: Event): void => event.preventDefault();
    for (const type of ['dragover', 'drop']) addEventListener(type, ignore);
    return () => ['dragover', 'drop'].forEach((type) => removeEventListener(type, ignore));
  }, []);

  const accept = async (next: Pair | Promise<Pair>): Promise<void> => {
    try {
      const { edges, nodes } = await next;
      setPair({ edges, nodes });
      setError(undefined);
      if (edges && nodes) onOpen(await notebookFor(edges, nodes));
    } catch (fault) {
      setError((fault as Error).message);
    }
  };
  const add = (files: FileList | null): void => {
    if (files?.length) void accept(withAdded(pair, [...files]));
  };
  const onDrop = (event: DragEvent): void => {
    setIsOver(false);
    add(event.dataTransfer.files);
  };

  return (
    <section id="own" className="band">
      <h2>Use your own data</h2>
      <div
        className="drop-zone"
        data-testid="drop-zone"
        data-over={isOver}
        onDragOver={() => setIsOver(true)}
        onDragLeave={() => setIsOver(false)}
        onDrop={onDrop}
      >
        <p>Drop two CSV files here. Empty values are predicted, and the files never leave your machine.</p>
        <div className="slots">
          <Slot
            title="Edges (weight is optional)"
            example={'source,target,weight\nOslo,Bergen,1\nBergen,Molde,0.5'}
            file={pair.edges}
          />
          <Slot
            title="Nodes (features are optional)"
            example={'id,target,altitude\nOslo,6.3,23\nBergen,,12'}
            file={pair.nodes}
          />
        </div>
        <div className="buttons">
          <label className="button primary">
            Choose files
            <input
              type="file"
              multiple
              onChange={(event) => {
                add(event.target.files);
                event.target.value = '';
              }}
            />
          </label>
          {(pair.edges ?? pair.nodes) && (
            <button onClick={() => void accept({ edges: pair.nodes, nodes: pair.edges })}>Swap them</button>
          )}
        </div>
        {error && (
          <p className="error" role="alert">
            {error}
          </p>
        )}
      </div>
    </section>
  );
}
