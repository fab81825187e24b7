import { lazy, Suspense, useEffect, useState, type DragEvent, type ReactNode } from 'react';
import { newId } from '../storage/library';
import { ErrorLine } from '../views/messages';
import { isNotebookFile, type Import } from './dropped';
import type { OwnData } from './notebook';

const ImportStep = lazy(() => import('./ImportStep'));

const NOTHING: Import = { files: [], target: [], controls: [] };
const EXAMPLES = {
  'A network: its edges…': 'source,target,weight\nOslo,Bergen,1\nBergen,Molde,0.5',
  '…and its nodes': 'id,target,altitude\nOslo,6.3,23\nBergen,,12',
  'Or a series': 'date,flow\n2024-01,31.5\n2024-02,',
};

export function DropZone({ onOpen }: { onOpen: (data: OwnData) => void }): ReactNode {
  const [current, setCurrent] = useState(NOTHING);
  const [error, setError] = useState<string>();
  const [isOver, setIsOver] = useState(false);
  const [pastes, setPastes] = useState(0);

  // A file dropped beside the zone would otherwise replace the page.
  useEffect(() => {
    const ignore = (event: Event): void => event.preventDefault();
    for (const type of ['dragover', 'drop']) addEventListener(type, ignore);
    return () => ['dragover', 'drop'].forEach((type) => removeEventListener(type, ignore));
  }, []);

  const open = (make: () => Promise<OwnData>): void => {
    setError(undefined);
    make().then(onOpen, (fault: Error) => setError(fault.message));
  };
  const add = async (files: File[]): Promise<void> => {
    if (files.length === 1 && (await isNotebookFile(files[0])))
      return open(async () => (await import('./notebook')).openNotebookFile(files[0]));
    if (files.length === 0) return;
    setError(undefined);
    const added = files.map((file) => ({ key: newId(), file }));
    // A file that comes again has been mended. Columns named for the earlier files may not exist in these.
    setCurrent((before) => ({
      ...NOTHING,
      files: [...before.files.filter(({ file }) => !files.some(({ name }) => name === file.name)), ...added],
    }));
  };
  const onDrop = (event: DragEvent): void => {
    setIsOver(false);
    void add([...event.dataTransfer.files]);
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
        <p>
          Drop tables, workbooks, arrays, graph files, maps, molecules, a filter’s equations, a saved model or
          a notebook here (<a href="#doc=data">all formats</a>). Empty values are predicted, and the files
          never leave your machine.
        </p>
        {current.files.length === 0 && (
          <div className="slots">
            {Object.entries(EXAMPLES).map(([title, example]) => (
              <div key={title} className="slot">
                <strong>{title}</strong>
                <pre>{example}</pre>
              </div>
            ))}
          </div>
        )}
        <div className="buttons">
          <label className="button primary">
            Choose files
            <input
              type="file"
              multiple
              onChange={(event) => {
                void add([...(event.target.files ?? [])]);
                event.target.value = '';
              }}
            />
          </label>
          <input
            className="paste"
            aria-label="Paste cells"
            placeholder="or paste cells here"
            value=""
            onChange={() => {}}
            onPaste={({ clipboardData }) => {
              const text = clipboardData.getData('text/plain');
              setPastes(pastes + 1);
              void add(
                text.trim() ? [new File([text], `pasted cells ${pastes + 1}`)] : [...clipboardData.files],
              );
            }}
          />
          {current.files.length > 0 && <button onClick={() => setCurrent(NOTHING)}>Start again</button>}
        </div>
        {current.files.length > 0 && (
          <Suspense>
            <ImportStep current={current} onChange={setCurrent} onOpen={open} />
          </Suspense>
        )}
        {error && <ErrorLine>{error}</ErrorLine>}
      </div>
    </section>
  );
}
