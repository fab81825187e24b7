import type { ReactNode } from 'react';

interface ResultColumnProps {
  title?: string;
  scores: ReactNode;
  buttons: ReactNode;
  children?: ReactNode;
}

/** What stands beside a panel's main views. */
export function ResultColumn({
  title = 'Against the baselines',
  scores,
  buttons,
  children,
}: ResultColumnProps): ReactNode {
  return (
    <div className="results">
      <div>
        <h3>{title}</h3>
        {scores}
      </div>
      <div className="buttons">{buttons}</div>
      {children}
    </div>
  );
}
