import type { ReactNode } from 'react';

export function ErrorLine({ children }: { children: ReactNode }): ReactNode {
  return (
    <p className="error" role="alert">
      {children}
    </p>
  );
}

export function Warnings({ label, warnings }: { label: string; warnings: readonly string[] }): ReactNode {
  if (warnings.length === 0) return undefined;
  return (
    <ul className="warnings" aria-label={label}>
      {warnings.map((warning) => (
        <li key={warning}>{warning}</li>
      ))}
    </ul>
  );
}
