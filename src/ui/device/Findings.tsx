import type { ReactNode } from 'react';
import type { Finding, Outcome, VariantOutcome } from '../../kernels/device/examine';
import { showNumber } from '../format';
import { TableHead } from '../views/TableHead';

function Result({ fault, milliseconds }: Outcome): ReactNode {
  if (fault) return <span className="failed">✗ Failed: {fault}</span>;
  return (
    <span className="passed">
      <span role="img" aria-label="Passed">
        ✓
      </span>
      {milliseconds !== undefined && ` ${showNumber(milliseconds, 2)} ms`}
    </span>
  );
}

function Variant(outcome: VariantOutcome): ReactNode {
  const { variant, isChosen } = outcome;
  return (
    <div>
      <Result {...outcome} />
      {variant && <small>{isChosen ? <strong> {variant}, in use</strong> : ` ${variant}`}</small>}
    </div>
  );
}

export function Findings({
  heading,
  findings,
  hasGpu,
}: {
  heading: string;
  findings: readonly Finding[];
  hasGpu: boolean;
}): ReactNode {
  return (
    <table className="numbers" aria-label={heading}>
      <TableHead headings={[heading, 'WebAssembly', ...(hasGpu ? ['WebGPU'] : [])]} />
      <tbody>
        {findings.map(({ title, cpu, gpu }) => (
          <tr key={title}>
            <th scope="row">{title}</th>
            <td>{cpu && <Result {...cpu} />}</td>
            {hasGpu && (
              <td>
                {gpu.map((outcome) => (
                  <Variant key={outcome.variant ?? ''} {...outcome} />
                ))}
              </td>
            )}
          </tr>
        ))}
      </tbody>
    </table>
  );
}
