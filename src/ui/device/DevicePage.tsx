import { useState, type ReactNode } from 'react';
import type { Quirk } from '../../kernels/device/quirks';
import type { DeviceReport } from '../../kernels/device/report';
import '../styles/device.css';
import { TableHead } from '../views/TableHead';
import { Findings } from './Findings';
import { useCheck } from './use-check';

function Quirks({ quirks }: { quirks: readonly Quirk[] }): ReactNode {
  return (
    <>
      <h2>Without the guards</h2>
      <p className="muted">
        GPUs may differ from the standard here. That is no fault, and no kernel relies on these.
      </p>
      <table className="numbers" aria-label="Without the guards">
        <TableHead headings={['Case', 'Standard', 'WebGPU']} />
        <tbody>
          {quirks.map(({ expression, standard, here }) => (
            <tr key={expression}>
              <th scope="row">{expression}</th>
              <td>{standard}</td>
              <td>{here}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

function Report({ facts, families, traps, quirks, hasGpu }: DeviceReport): ReactNode {
  return (
    <>
      <dl>
        {Object.entries(facts).map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      <h2>Kernels</h2>
      <p className="muted">
        Each answer is compared with float64, and must repeat exactly.
        {hasGpu &&
          ' Both back ends are timed on the same work. Where WebGPU has two variants, runs use the one marked.'}
      </p>
      <Findings heading="Family" findings={families} hasGpu={hasGpu} />
      {traps.length > 0 && (
        <>
          <h2>Traps</h2>
          <p className="muted">
            Inputs on which GPUs are known to go wrong, and which Credence guards against.
          </p>
          <Findings heading="Trap" findings={traps} hasGpu={hasGpu} />
        </>
      )}
      {quirks.length > 0 && <Quirks quirks={quirks} />}
    </>
  );
}

function Checking({ onAgain }: { onAgain: () => void }): ReactNode {
  const { report, text, error } = useCheck();
  const [copying, setCopying] = useState<'done' | 'refused'>();
  const copy = async (): Promise<void> => navigator.clipboard.writeText(text ?? '');
  const done = report ? report.families.length + report.traps.length : 0;
  const isOver = Boolean(text ?? error);
  const position = report ? `Checking: ${done} of ${report.total} done…` : 'Getting ready…';
  return (
    <>
      <div className="run-status" data-testid="device" data-status={isOver ? 'done' : 'checking'}>
        <div className="row">
          <p
            role="status"
            aria-busy={!isOver}
            className={error || report?.conclusion?.isSound === false ? 'failed' : undefined}
          >
            {error ?? report?.conclusion?.text ?? position}
          </p>
          <div className="buttons">
            <button
              className="primary"
              disabled={!text}
              onClick={() =>
                void copy().then(
                  () => setCopying('done'),
                  () => setCopying('refused'),
                )
              }
            >
              {copying === 'done' ? 'Copied' : 'Copy the report'}
            </button>
            <button disabled={!isOver} onClick={onAgain}>
              Check again
            </button>
          </div>
        </div>
        <progress aria-label="Checking" max={report?.total ?? 1} value={isOver ? 0 : done} />
      </div>
      {copying === 'refused' && (
        <label>
          The browser refused the clipboard, so copy the report from here.
          <textarea readOnly rows={8} value={text} onFocus={({ target }) => target.select()} />
        </label>
      )}
      {report && <Report {...report} />}
    </>
  );
}

export default function DevicePage(): ReactNode {
  const [round, setRound] = useState(0);
  return (
    <article className="device">
      <h1>This device</h1>
      <p className="prose">
        Credence computes on your GPU or your CPU. This checks that they give the right answers here, and
        shows how fast they are. A GPU kernel that fails is left out of your runs. Nothing leaves your
        machine.
      </p>
      <Checking key={round} onAgain={() => setRound(round + 1)} />
    </article>
  );
}
