import { useId, useState, type ReactNode } from 'react';
import type { SettingValue } from '../../methods/method';
import { describeRange, type SettingSchema } from '../../methods/settings';

interface FieldProps {
  schema: Omit<SettingSchema, 'default'>;
  value: SettingValue;
  /** The text to show for an option, where it is not the option itself. */
  labels?: Record<string, string>;
  onChange: (value: SettingValue) => void;
}

function isAllowed(
  { type, pattern = '', minimum = -Infinity, maximum = Infinity }: FieldProps['schema'],
  value: string | number,
): boolean {
  if (typeof value === 'string') return new RegExp(pattern).test(value);
  return value >= minimum && value <= maximum && (type === 'number' || Number.isInteger(value));
}

/** A value is taken on Enter or on leaving the box, so that half of one does not start a run. */
function TypedInput({ id, schema, value, onChange }: FieldProps & { id: string }): ReactNode {
  const [text, setText] = useState(String(value));
  const typed = schema.type === 'string' ? text.trim() : Number(text.trim() || NaN);
  const isValid = isAllowed(schema, typed);
  const commit = (): void => {
    if (isValid && typed !== value) onChange(typed);
  };
  return (
    <>
      <input
        id={id}
        inputMode={schema.type === 'string' ? 'text' : 'decimal'}
        value={text}
        aria-invalid={!isValid}
        aria-describedby={`${id}-help`}
        onChange={(event) => setText(event.target.value)}
        onBlur={commit}
        onKeyDown={(event) => event.key === 'Enter' && commit()}
      />
      {!isValid && <small role="alert">Enter {describeRange(schema)}.</small>}
    </>
  );
}

function optionsOf({
  type,
  enum: names,
  minimum = -Infinity,
  maximum = Infinity,
}: FieldProps['schema']): SettingValue[] | undefined {
  if (type === 'boolean') return [true, false];
  if (type === 'integer' && maximum - minimum < 6)
    return Array.from({ length: maximum - minimum + 1 }, (_, i) => minimum + i);
  return names;
}

export function Field(props: FieldProps): ReactNode {
  const { schema, value, labels = { true: 'yes', false: 'no' }, onChange } = props;
  const id = useId();
  const options = optionsOf(schema);
  const labelOf = (option: SettingValue): string =>
    Object.hasOwn(labels, String(option)) ? labels[String(option)] : String(option);
  return (
    <div className="field">
      <label htmlFor={id}>
        {schema.title} {schema.symbol && <var>{schema.symbol}</var>}
      </label>
      {options ? (
        <select
          id={id}
          value={String(value)}
          aria-describedby={`${id}-help`}
          onChange={(event) => onChange(options[event.target.selectedIndex])}
        >
          {options.map((option) => (
            <option key={String(option)} value={String(option)}>
              {labelOf(option)}
            </option>
          ))}
        </select>
      ) : (
        <TypedInput key={String(value)} id={id} {...props} />
      )}
      <small id={`${id}-help`}>{schema.description}</small>
    </div>
  );
}
