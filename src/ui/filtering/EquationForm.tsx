import { useState, type ReactNode } from 'react';
import { ModelError } from '../../data/model/model-error';
import type { ModelFile } from '../../data/model/model-file';
import { readModel } from '../../data/model/read-model';
import { download } from '../download';
import { ErrorLine } from '../views/messages';
import { BLANK_LINE, draftOf, modelOf, type Draft } from './draft';
import { EquationRow, ParameterRow } from './equation-rows';

function mistakeIn(model: ModelFile): ModelError | undefined {
  try {
    readModel('The model', model);
    return undefined;
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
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
  const shared = { draft, mistake, onChange: setDraft };
  const isBesideALine =
    mistake && /^(transition|observation|processSd|observationSd|initial)\./.test(mistake.path);

  return (
    <div className="equations">
      {(['states', 'readings'] as const).map((part) => (
        <section key={part}>
          <h4>{part === 'states' ? 'How each state moves in one step' : 'What each column reads'}</h4>
          {draft[part].map((_, i) => (
            <EquationRow key={i} part={part} index={i} {...shared} />
          ))}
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
        {draft.parameters.map((_, i) => (
          <ParameterRow key={i} index={i} {...shared} />
        ))}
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
