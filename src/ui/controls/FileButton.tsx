import type { ReactNode } from 'react';

export function FileButton({ label, onPick }: { label: string; onPick: (file: File) => void }): ReactNode {
  return (
    <label className="button">
      {label}
      <input
        type="file"
        onChange={({ target }) => {
          if (target.files?.[0]) onPick(target.files[0]);
          target.value = '';
        }}
      />
    </label>
  );
}
