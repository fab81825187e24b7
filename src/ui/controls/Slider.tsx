import type { ReactNode } from 'react';

interface SliderProps {
  label: string;
  value: number;
  last: number;
  shown: string;
  onChange: (value: number) => void;
}

/** Picks one of 0, 1, …, last. */
export function Slider({ label, value, last, shown, onChange }: SliderProps): ReactNode {
  return (
    <div className="slider">
      <span>{label}</span>
      <input
        type="range"
        aria-label={label}
        aria-valuetext={shown}
        min={0}
        max={last}
        value={value}
        onChange={(event) => onChange(event.target.valueAsNumber)}
      />
      <span>{shown}</span>
    </div>
  );
}
