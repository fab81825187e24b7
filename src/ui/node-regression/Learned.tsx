import type { ReactNode } from 'react';
import { showNumber } from '../format';
import { Facts } from '../views/Facts';
import { TableHead } from '../views/TableHead';

const SCALARS: Record<string, string> = {
  elbo: 'ELBO per node',
  noiseSd: 'Noise σ',
  kappa: 'Smoothness κ',
  errorSd: 'Cross-validated error',
  seriesBound: 'Series error per node, at most',
};
const PER_LAYER = { alpha: 'α', rho: 'ρ', gamma: 'γ' };

/** The model's parameters as they stand. */
export function Learned({ values }: { values: Record<string, number> }): ReactNode {
  const layers = Object.keys(values)
    .filter((name) => name.startsWith('alpha'))
    .map((_, i) => i + 1);
  return (
    <Facts
      title="What it has learned"
      facts={Object.keys(SCALARS)
        .filter((name) => name in values)
        .map((name) => [SCALARS[name], showNumber(values[name], name === 'elbo' ? 4 : 3)])}
    >
      {layers.length > 0 && (
        <table className="numbers" aria-label="Layers">
          <TableHead headings={['Layer', ...Object.values(PER_LAYER)]} />
          <tbody>
            {layers.map((layer) => (
              <tr key={layer}>
                <th scope="row">{layer}</th>
                {Object.keys(PER_LAYER).map((name) => (
                  <td key={name}>{showNumber(values[`${name}${layer}`])}</td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      )}
    </Facts>
  );
}
