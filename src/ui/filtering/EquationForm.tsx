import { useState, type ReactNode } from 'react';
import { parseExpression } from '../../data/model/expression';
import { ModelError } from '../../data/model/model-error';
import type { ModelFile } from '../../data/model/model-file';
import { readModel } from '../../data/model/read-model';
import { download } from '../download';
import { ErrorLine } from '../views/messages';
import { BLANK_LINE, draftOf, modelOf, type Draft, type Line } from './draft';
import { expressionTex, nameTex } from './tex';
import { Typeset } from './Typeset';

type Part = 'states' | 'readings';

function mistakeIn(model: ModelFile): ModelError | undefined {
  try {
    readModel('The model', model);
    return undefined;
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
}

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

export function EquationForm({
  model,
  onChange,
}: {
  model: ModelFile;
  onChange: (text: string) => void;
}): ReactNode {
  const [initial] = useState(() => draftOf(model));
  const [draft, setDraft] = useState<Draft>(initial);
  const edited = modelOf(draft);
  const mistake = mistakeIn(edited);
  const text = JSON.stringify(edited, undefined, 2);

  const box = (
    label: string,
    value: string,
    paths: string[],
    change: (typed: string) => void,
    isWide = false,
  ): ReactNode => (
    <input
      className={isWide ? 'wide' : undefined}
      aria-label={label}
      title={label}
      value={value}
      spellCheck={false}
      aria-invalid={mistake !== undefined && paths.includes(mistake.path)}
      onChange={(event) => change(event.target.value)}
    />
  );
  const lineRow = (part: Part, line: Line, i: number): ReactNode => {
    const isState = part === 'states';
    const set = (field: keyof Line) => (typed: string) =>
      setDraft({ ...draft, [part]: draft[part].with(i, { ...line, [field]: typed }) });
    const paths = {
      equation: `${isState ? 'transition' : 'observation'}.${line.name}`,
      sd: `${isState ? 'process' : 'observation'}Sd.${line.name}`,
      mean: `initial.${line.name}.mean`,
      spread: `initial.${line.name}.sd`,
    };
    const hasSd = (isState ? draft.rest.processSd : draft.rest.observationSd) !== undefined;
    const isHere = mistake && Object.values(paths).includes(mistake.path);
    return (
      <div key={i} className="equation">
        {box(`Name of ${isState ? 'state' : 'column'} ${i + 1}`, line.name, [], set('name'))}
        {box(`Equation of ${line.name}`, line.equation, [paths.equation], set('equation'), true)}
        {hasSd && <span>noise sd {box(`Noise sd of ${line.name}`, line.sd, [paths.sd], set('sd'))}</span>}
        {isState && (
          <span>
            starts at {box(`Initial mean of ${line.name}`, line.mean, [paths.mean], set('mean'))}{' '}
            {!draft.rest.initialCov && (
              <>± {box(`Initial sd of ${line.name}`, line.spread, [paths.spread], set('spread'))}</>
            )}
          </span>
        )}
        <button
          className="quiet"
          aria-label={`Remove ${line.name}`}
          onClick={() => setDraft({ ...draft, [part]: draft[part].toSpliced(i, 1) })}
        >
          ×
        </button>
        <div className="preview">
          <Preview line={line} part={part} mistake={mistake?.path === paths.equation ? mistake : undefined} />
          {isHere && (
            <span className="error" role="alert">
              {mistake.reason}
            </span>
          )}
        </div>
      </div>
    );
  };
  const isBesideALine =
    mistake && /^(transition|observation|processSd|observationSd|initial)\./.test(mistake.path);

  return (
    <div className="equations">
      {(['states', 'readings'] as const).map((part) => (
        <section key={part}>
          <h4>{part === 'states' ? 'How each state moves in one step' : 'What each column reads'}</h4>
          {draft[part].map((line, i) => lineRow(part, line, i))}
          <button
            onClick={() =>
              setDraft({
                ...draft,
                [part]: [
                  ...draft[part],
                  { ...BLANK_LINE, name: `${part === 'states' ? 'x' : 'y'}${draft[part].length + 1}` },
                ],
              })
            }
          >
            Add a {part === 'states' ? 'state' : 'column'}
          </button>
        </section>
      ))}
      <section>
        <h4>Parameters</h4>
        {draft.parameters.map((parameter, i) => {
          const set = (change: Partial<typeof parameter>): void =>
            setDraft({ ...draft, parameters: draft.parameters.with(i, { ...parameter, ...change }) });
          return (
            <div key={i} className="equation">
              {box(`Name of parameter ${i + 1}`, parameter.name, [], (name) => set({ name }))}
              {box(`Value of ${parameter.name}`, parameter.value, [`parameters.${parameter.name}`], (value) =>
                set({ value }),
              )}
              <span>
                <input
                  type="checkbox"
                  aria-label={`Learn ${parameter.name}`}
                  checked={parameter.isLearned}
                  onChange={(event) => set({ isLearned: event.target.checked })}
                />{' '}
                learn it from this start
              </span>
              <button
                className="quiet"
                aria-label={`Remove ${parameter.name}`}
                onClick={() => setDraft({ ...draft, parameters: draft.parameters.toSpliced(i, 1) })}
              >
                ×
              </button>
            </div>
          );
        })}
        <button
          onClick={() =>
            setDraft({
              ...draft,
              parameters: [
                ...draft.parameters,
                { name: `k${draft.parameters.length + 1}`, value: '1', isLearned: false },
              ],
            })
          }
        >
          Add a parameter
        </button>
      </section>
      {mistake && !isBesideALine && <ErrorLine>{mistake.message}</ErrorLine>}
      <div className="buttons">
        <button
          className="primary"
          disabled={Boolean(mistake) || draft === initial}
          onClick={() => onChange(text)}
        >
          Run these equations
        </button>
        <button onClick={() => download('model.json', new Blob([text], { type: 'application/json' }))}>
          Save the model
        </button>
        <small>
          A saved model can also hold full covariances, controls, and mixture, Student-t or Poisson noise.
        </small>
      </div>
    </div>
  );
}
