import type { ReactNode } from 'react';
import { Field } from './Field';

const LABELS = {
  target: { title: 'Target columns', description: 'Names with commas between; empty for the usual ones.' },
  controls: { title: 'Control columns', description: 'The known inputs of a series.' },
};

export function ColumnsField({
  part,
  names,
  onChange,
}: {
  part: keyof typeof LABELS;
  names: readonly string[];
  onChange: (names: string[]) => void;
}): ReactNode {
  return (
    <Field
      schema={{ type: 'string', ...LABELS[part] }}
      value={names.join(', ')}
      onChange={(text) =>
        onChange(
          String(text)
            .split(',')
            .map((name) => name.trim())
            .filter(Boolean),
        )
      }
    />
  );
}
