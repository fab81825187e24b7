import type { ReactNode } from 'react';

interface FactsProps {
  title: string;
  facts: [name: string, value: ReactNode][];
  children?: ReactNode;
}

/** A short list of named values under a heading. */
export function Facts({ title, facts, children }: FactsProps): ReactNode {
  return (
    <div className="learned">
      <h3>{title}</h3>
      <dl>
        {facts.map(([name, value]) => (
          <div key={name}>
            <dt>{name}</dt>
            <dd>{value}</dd>
          </div>
        ))}
      </dl>
      {children}
    </div>
  );
}
