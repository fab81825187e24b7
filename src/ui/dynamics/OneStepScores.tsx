import type { ReactNode } from 'react';
import { Scores } from '../cells/Scores';

interface OneStepScoresProps {
  title: string;
  metrics?: Record<string, number>;
  over?: string;
}

export function OneStepScores({
  title,
  metrics,
  over = 'the second half of the known rows',
}: OneStepScoresProps): ReactNode {
  const names = [
    [title, 'oneStepRmse'],
    ['Persistence', 'oneStepPersistenceRmse'],
    ['Running ARX', 'oneStepArxRmse'],
  ];
  const rows = names.map(([label, name]) => ({ title: label, metrics: metrics && { rmse: metrics[name] } }));
  return (
    <Scores label="One step ahead" rows={rows} columns={['rmse']} caption={`One step ahead, over ${over}.`} />
  );
}
