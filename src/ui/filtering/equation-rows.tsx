// The rows of the equation form: one for each state, column or parameter.
import type { ReactNode } from 'react';
import { parseExpression } from '../../data/model/expression';
import type { ModelError } from '../../data/model/model-error';
import type { Draft, Line } from './draft';
import { expressionTex, nameTex } from './tex';
import { Typeset } from './Typeset';

type Part = 'states' | 'readings';

/** The equation as typeset maths, or as typed with its mistake marked. */
function Preview({ line, part, mistake }: { line: Line; part: Part; mistake?: ModelError }): ReactNode {
  const { equation, name } = line;
  if (mistake?.span) {
    const { start, end } = mistake.span;
    return (
      <code>
        {equation.slice(0, start)}
        <mark>{equation.slice(start, end) || '…'}</mark>
        {equation.slice(end)}
      </code>
    );
  }
  let right: string;
  try {
    right = expressionTex(parseExpression(equation));
  } catch {
    return undefined;
  }
  return (
    <Typeset tex={`${nameTex(name)} ${part === 'states' ? '\\leftarrow' : '='} ${right} + \\text{noise}`} />
  );
}

interface BoxProps {
  label: string;
  value: string;
  isWrong?: boolean;
  isWide?: boolean;
  onChange: (typed: string) => void;
}

function Box({ label, value, isWrong = false, isWide, onChange }: BoxProps): ReactNode {
  return (
    <input
      className={isWide ? 'wide' : undefined}
      aria-label={label}
      title={label}
      value={value}
      spellCheck={false}
      aria-invalid={isWrong}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

function RemoveButton({ name, onClick }: { name: string; onClick: () => void }): ReactNode {
  return (
    <button className="quiet" aria-label={`Remove ${name}`} onClick={onClick}>
      ×
    </button>
  );
}

interface RowProps {
  draft: Draft;
  index: number;
  /** The model's first, wherever it is. */
  mistake?: ModelError;
  onChange: (draft: Draft) => void;
}

export function EquationRow({ draft, part, index, mistake, onChange }: RowProps & { part: Part }): ReactNode {
  const line = draft[part][index];
  const { name } = line;
  const isState = part === 'states';
  const paths = {
    equation: `${isState ? 'transition' : 'observation'}.${name}`,
    sd: `${isState ? 'process' : 'observation'}Sd.${name}`,
    mean: `initial.${name}.mean`,
    spread: `initial.${name}.sd`,
  };
  const box = (field: keyof Line, label: string): ReactNode => (
    <Box
      label={label}
      value={line[field]}
      isWrong={field !== 'name' && mistake?.path === paths[field]}
      isWide={field === 'equation'}
      onChange={(typed) =>
        onChange({ ...draft, [part]: draft[part].with(index, { ...line, [field]: typed }) })
      }
    />
  );
  const hasSd = (isState ? draft.rest.processSd : draft.rest.observationSd) !== undefined;
  return (
    <div className="equation">
      {box('name', `Name of ${isState ? 'state' : 'column'} ${index + 1}`)}
      {box('equation', `Equation of ${name}`)}
      {hasSd && <span>noise sd {box('sd', `Noise sd of ${name}`)}</span>}
      {isState && (
        <span>
          starts at {box('mean', `Initial mean of ${name}`)}{' '}
          {!draft.rest.initialCov && <>± {box('spread', `Initial sd of ${name}`)}</>}
        </span>
      )}
      <RemoveButton
        name={name}
        onClick={() => onChange({ ...draft, [part]: draft[part].toSpliced(index, 1) })}
      />
      <div className="preview">
        <Preview line={line} part={part} mistake={mistake?.path === paths.equation ? mistake : undefined} />
        {mistake && Object.values(paths).includes(mistake.path) && (
          <span className="error" role="alert">
            {mistake.reason}
          </span>
        )}
      </div>
    </div>
  );
}

export function ParameterRow({ draft, index, mistake, onChange }: RowProps): ReactNode {
  const { parameters } = draft;
  const { name, value, isLearned } = parameters[index];
  const set = (change: Partial<Draft['parameters'][number]>): void =>
    onChange({ ...draft, parameters: parameters.with(index, { ...parameters[index], ...change }) });
  return (
    <div className="equation">
      <Box label={`Name of parameter ${index + 1}`} value={name} onChange={(typed) => set({ name: typed })} />
      <Box
        label={`Value of ${name}`}
        value={value}
        isWrong={mistake?.path === `parameters.${name}`}
        onChange={(typed) => set({ value: typed })}
      />
      <span>
        <input
          type="checkbox"
          aria-label={`Learn ${name}`}
          checked={isLearned}
          onChange={(event) => set({ isLearned: event.target.checked })}
        />{' '}
        learn it from this start
      </span>
      <RemoveButton
        name={name}
        onClick={() => onChange({ ...draft, parameters: parameters.toSpliced(index, 1) })}
      />
    </div>
  );
}
