import type { ReactNode } from 'react';
import { inWords, showNumber } from '../format';

/** Scores that only one method has. */
export function OwnScores({ metrics = {} }: { metrics?: Record<string, number> }): ReactNode {
  if (Object.keys(metrics).length === 0) return undefined;
  return (
    <div className="learned">
      <h3>The method’s own scores</h3>
      <dl>
        {Object.entries(metrics).map(([name, value]) => (
          <div key={name}>
            <dt>{inWords(name)}</dt>
            <dd>{showNumber(value, 4)}</dd>
          </div>
        ))}
      </dl>
    </div>
  );
}
