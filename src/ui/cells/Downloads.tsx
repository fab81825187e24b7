import { useState, type ReactNode } from 'react';
import type { OutputTable } from '../../data/csv';
import { download, downloadCsv } from '../download';
import type { RunHandle } from '../worker/use-run';

const SAMPLES_SAVED = { usual: 100, huge: 10 };

/**
 * `hasSamples` says whether the method gives joint draws. `table` stands in for predictions that the worker does not send.
 * A huge result is not offered as a workbook, and with fewer draws, since those would not fit in a tab.
 */
export function Downloads({
  run: { state, worker },
  table = state.result?.predictions,
  hasSamples,
  isHuge = false,
}: {
  run: Pick<RunHandle, 'worker'> & { state: Pick<RunHandle['state'], 'result' | 'canBeSaved'> };
  table?: OutputTable;
  hasSamples: boolean;
  isHuge?: boolean;
}): ReactNode {
  const [notice, setNotice] = useState<string>();
  const predictions = state.result?.effort === 'full' ? table : undefined;
  const save = (name: string, make: () => Promise<Uint8Array<ArrayBuffer> | undefined>): void => {
    setNotice(`Making ${name}…`);
    make().then(
      (bytes) => {
        if (bytes) download(name, new Blob([bytes]));
        setNotice(bytes ? undefined : 'This run gives no joint samples.');
      },
      (error: Error) => setNotice(error.message),
    );
  };
  const sampleCount = SAMPLES_SAVED[isHuge ? 'huge' : 'usual'];
  const files = Object.entries((predictions && state.result?.files) ?? {});
  return (
    <>
      {files.map(([name, text]) => (
        <button key={name} className="primary" onClick={() => download(name, new Blob([text]))}>
          Download {name}
        </button>
      ))}
      <button
        className={files.length > 0 ? undefined : 'primary'}
        disabled={!predictions}
        onClick={() => predictions && void downloadCsv('predictions.csv', predictions)}
      >
        Download predictions
      </button>
      {!isHuge && (
        <button
          aria-label="Predictions as xlsx"
          disabled={!predictions}
          onClick={() =>
            predictions &&
            save('predictions.xlsx', async () =>
              (await import('../../data/formats/write-xlsx')).writeXlsx(predictions),
            )
          }
        >
          xlsx
        </button>
      )}
      {hasSamples && (
        <button
          title={`${sampleCount} joint draws, as npz`}
          disabled={!predictions || !worker}
          onClick={() => worker && save('samples.npz', () => worker.samples(sampleCount))}
        >
          Samples
        </button>
      )}
      {state.canBeSaved && (
        <button
          title={
            worker
              ? 'Drop it here with new data, or give it to credence predict'
              : 'Run again to save the model'
          }
          disabled={!worker}
          onClick={() => worker && save('model.credence', () => worker.savedModel())}
        >
          Save model
        </button>
      )}
      {Object.entries((predictions && state.result?.tables) ?? {}).map(([name, other]) => (
        <button key={name} onClick={() => void downloadCsv(`${name}.csv`, other)}>
          {name}.csv
        </button>
      ))}
      {notice && <small aria-live="polite">{notice}</small>}
    </>
  );
}
