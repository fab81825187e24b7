import { useEffect, useRef, useState, type DragEvent, type ReactNode } from 'react';
import { Segments } from '../controls/Segments';
import {
  filterNotebook,
  networkNotebook,
  openNotebookFile,
  seriesNotebook,
  starterNotebook,
  type OwnData,
} from './notebook';
import { isNotebookFile, withAdded, type Kind, type Places, type Role } from './places';

const SLOTS: Record<Kind, { role: Role; title: string; example: string }[]> = {
  network: [
    {
      role: 'edges',
      title: 'Edges (weight is optional)',
      example: 'source,target,weight\nOslo,Bergen,1\nBergen,Molde,0.5',
    },
    {
      role: 'nodes',
      title: 'Nodes (features are optional)',
      example: 'id,target,altitude\nOslo,6.3,23\nBergen,,12',
    },
  ],
  series: [
    { role: 'series', title: 'Series (time is optional)', example: 'date,flow\n2024-01,31.5\n2024-02,' },
    {
      role: 'model',
      title: 'Model (optional)',
      example: 'A .json file of equations,\nas “Save the model”\nwrites it',
    },
  ],
};

async function notebookFor({ kind, edges, nodes, series, model }: Places): Promise<OwnData | undefined> {
  if (kind === 'network') return edges && nodes && networkNotebook(edges, nodes);
  return model ? filterNotebook(series, model) : series && seriesNotebook(series);
}

export function DropZone({ onOpen }: { onOpen: (data: OwnData) => void }): ReactNode {
  const [places, setPlaces] = useState<Places>({ kind: 'network' });
  const [error, setError] = useState<string>();
  const [isOver, setIsOver] = useState(false);
  const { kind, edges, nodes, series, model } = places;

  // A file dropped beside the zone would otherwise replace the page.
  useEffect(() => {
    const ignore = (event: Event): void => event.preventDefault();
    for (const type of ['dragover', 'drop']) addEventListener(type, ignore);
    return () => ['dragover', 'drop'].forEach((type) => removeEventListener(type, ignore));
  }, []);

  // Files take a while to read, so changes queue up, each starting from the result of the one before.
  const latest = useRef(Promise.resolve(places));
  const accept = (change: (before: Places) => Places | Promise<Places>, open = notebookFor): void => {
    latest.current = latest.current.then(async (before) => {
      let next = before;
      try {
        next = await change(before);
        setPlaces(next);
        setError(undefined);
        const data = await open(next);
        if (data) onOpen(data);
      } catch (fault) {
        setError((fault as Error).message);
      }
      return next;
    });
  };
  const add = async (list: FileList | null): Promise<void> => {
    const files = [...(list ?? [])];
    if (files.length === 1 && (await isNotebookFile(files[0])))
      accept(
        (before) => before,
        () => openNotebookFile(files[0]),
      );
    else if (files.length > 0) accept((before) => withAdded(before, files));
  };
  const onDrop = (event: DragEvent): void => {
    setIsOver(false);
    void add(event.dataTransfer.files);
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
        <Segments
          legend="I have"
          options={{ network: 'A network', series: 'A series' }}
          value={kind}
          onChange={(chosen) =>
            accept(
              (before) => ({ ...before, kind: chosen }),
              async () => undefined,
            )
          }
        />
        <p>
          Drop CSV files, or a saved notebook, here. Empty values are predicted, and the files never leave
          your machine.
        </p>
        <div className="slots">
          {SLOTS[kind].map(({ role, title, example }) => (
            <div key={role} className="slot">
              <strong>{title}</strong>
              <pre>{example}</pre>
              <span className={places[role] ? undefined : 'muted'}>
                {places[role] ? `✓ ${places[role].name}` : 'No file yet'}
              </span>
            </div>
          ))}
        </div>
        <div className="buttons">
          <label className="button primary">
            Choose files
            <input
              type="file"
              multiple
              onChange={(event) => {
                void add(event.target.files);
                event.target.value = '';
              }}
            />
          </label>
          {kind === 'network' && (edges ?? nodes) && (
            <button onClick={() => accept((before) => ({ ...before, edges: nodes, nodes: edges }))}>
              Swap them
            </button>
          )}
          {kind === 'series' && series && (
            <button
              onClick={() =>
                accept(
                  (before) => before,
                  () => starterNotebook(series),
                )
              }
            >
              Write equations for it
            </button>
          )}
          {kind === 'series' && model && (
            <button onClick={() => accept((before) => ({ ...before, model: undefined }))}>
              Remove the model
            </button>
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
