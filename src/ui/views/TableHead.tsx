import type { ReactNode } from 'react';

export function TableHead({ headings }: { headings: readonly string[] }): ReactNode {
  return (
    <thead>
      <tr>
        {headings.map((heading, column) => (
          <th key={column} scope="col">
            {heading}
          </th>
        ))}
      </tr>
    </thead>
  );
}
