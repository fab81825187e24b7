// Exports a run's network when asked, and offers the file once onnxruntime-web has agreed with it.
import { useState, type ReactNode } from 'react';
import type { OnnxExport as Exported, OnnxPort } from '../../notebook/onnx';
import { download } from '../download';
import { ErrorLine } from '../views/messages';
import type { RunHandle } from '../worker/use-run';

function sizeOf({ length }: Uint8Array): string {
  return length < 1e6 ? `${Math.ceil(length / 1e3)} kB` : `${(length / 1e6).toFixed(1)} MB`;
}

function Ports({ side, ports }: { side: string; ports: readonly OnnxPort[] }): ReactNode {
  return (
    <>
      <h3>{side}</h3>
      <dl>
        {ports.map(({ name, shape, meaning }) => (
          <div key={name}>
            <dt>
              <code>{name}</code> <small>{shape.join(' × ') || 'one number'}</small>
            </dt>
            <dd>{meaning}</dd>
          </div>
        ))}
      </dl>
    </>
  );
}

function CheckedFile({
  name,
  bytes,
  description,
  inputs,
  outputs,
  example,
  difference,
}: Exported): ReactNode {
  return (
    <>
      <p>{description}</p>
      <Ports side="Inputs" ports={inputs} />
      <Ports side="Outputs" ports={outputs} />
      <p>
        Run here in onnxruntime-web, it agrees with our own result to{' '}
        <strong data-testid="difference">{difference.toExponential(1)}</strong>. The limit is 1e-4.
      </p>
      <div className="buttons">
        <button className="primary" onClick={() => download(name, new Blob([bytes]))}>
          Download {name}
        </button>
        <button onClick={() => download(example.name, new Blob([example.bytes]))}>Example inputs</button>
        <small>
          {sizeOf(bytes)}. <a href="#doc=onnx">How to use it</a>
        </small>
      </div>
    </>
  );
}

export function OnnxExport({ run: { worker, state } }: { run: RunHandle }): ReactNode {
  const [made, setMade] = useState<{ from: RunHandle['worker']; result?: Exported | string }>();
  const own = made?.from === worker ? made : undefined;
  const result = own?.result;
  const isTrained = worker !== undefined && ['solving', 'done'].includes(state.status);
  const show = (answer?: Exported | string): void =>
    setMade((now) => (now?.from === worker ? { from: worker, result: answer } : now));
  const start = (): void => {
    setMade({ from: worker });
    worker?.onnx().then(show, (error: Error) => show(error.message));
  };
  return (
    <>
      <button
        className="export"
        disabled={!isTrained || (own && typeof result !== 'string')}
        title={isTrained ? 'The trained network, for your own software' : 'Run the cell to its end first'}
        onClick={start}
      >
        Export ONNX
      </button>
      {own && (
        <section className="onnx" aria-label="ONNX file" aria-live="polite">
          {result === undefined && <small>Writing the network, and running it in onnxruntime-web…</small>}
          {typeof result === 'string' ? (
            <ErrorLine>{result}</ErrorLine>
          ) : (
            result && <CheckedFile {...result} />
          )}
        </section>
      )}
    </>
  );
}
