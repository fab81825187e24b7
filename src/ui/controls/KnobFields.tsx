import type { ReactNode } from 'react';
import type { Knob } from '../../data/knob';
import { Field } from './Field';

interface KnobFieldsProps {
  knobs: Record<string, Knob>;
  values: Record<string, number>;
  /** Called with the values of all the knobs. */
  onChange: (values: Record<string, number>) => void;
}

export function KnobFields({ knobs, values, onChange }: KnobFieldsProps): ReactNode {
  return (
    <div className="fields">
      {Object.entries(knobs).map(([name, knob]) => (
        <Field
          key={name}
          schema={{ ...knob, type: knob.isWhole ? 'integer' : 'number' }}
          value={values[name]}
          onChange={(value) => onChange({ ...values, [name]: Number(value) })}
        />
      ))}
    </div>
  );
}
