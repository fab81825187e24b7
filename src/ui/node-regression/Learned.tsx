import type { ReactNode } from 'react';
import { showNumber } from '../format';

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
    <div className="learned">
      <h3>What it has learned</h3>
      <dl>
        {Object.keys(SCALARS)
          .filter((name) => name in values)
          .map((name) => (
            <div key={name}>
              <dt>{SCALARS[name]}</dt>
              <dd>{showNumber(values[name], name === 'elbo' ? 4 : 3)}</dd>
            </div>
          ))}
      </dl>
      {layers.length > 0 && (
        <table className="numbers" aria-label="Layers">
          <thead>
            <tr>
              <th scope="col">Layer</th>
              {Object.values(PER_LAYER).map((symbol) => (
                <th key={symbol} scope="col">
                  {symbol}
                </th>
              ))}
            </tr>
          </thead>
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
    </div>
  );
}
