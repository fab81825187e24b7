import type { ReactNode } from 'react';
import { inWords, showNumber } from '../format';
import { Facts } from '../views/Facts';

/** Scores that only one method has. */
export function OwnScores({ metrics = {} }: { metrics?: Record<string, number> }): ReactNode {
  if (Object.keys(metrics).length === 0) return undefined;
  return (
    <Facts
      title="The method’s own scores"
      facts={Object.entries(metrics).map(([name, value]) => [inWords(name), showNumber(value, 4)])}
    />
  );
}
