import { useId, type ReactNode } from 'react';

interface SegmentsProps<Option extends string> {
  legend: string;
  options: Partial<Record<Option, string>>;
  value: Option;
  onChange: (value: Option) => void;
}

/** Radio buttons drawn as one row of joined buttons. */
export function Segments<Option extends string>({
  legend,
  options,
  value,
  onChange,
}: SegmentsProps<Option>): ReactNode {
  const name = useId();
  return (
    <div className="segments" role="radiogroup" aria-label={legend}>
      <span>{legend}</span>
      <div>
        {(Object.keys(options) as Option[]).map((option) => (
          <label key={option}>
            <input type="radio" name={name} checked={option === value} onChange={() => onChange(option)} />
            {options[option]}
          </label>
        ))}
      </div>
    </div>
  );
}
