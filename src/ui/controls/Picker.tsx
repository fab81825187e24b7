import type { ReactNode } from 'react';

/** Picks one of several names by its place. With only one there is nothing to pick. */
export function Picker({
  label,
  names,
  value,
  onChange,
}: {
  label: string;
  names: readonly string[];
  value: number;
  onChange: (value: number) => void;
}): ReactNode {
  if (names.length < 2) return undefined;
  return (
    <label className="picker">
      {label}
      <select value={value} onChange={(event) => onChange(event.target.selectedIndex)}>
        {names.map((name, i) => (
          <option key={name} value={i}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}
