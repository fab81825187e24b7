import { useMemo, type ReactNode } from 'react';
import { InputError } from '../../data/errors';
import { modelFile, presetFile, type ModelFile } from '../../data/model/model-file';
import { resolvePreset } from '../../data/model/presets';
import { parseJson } from '../../data/text/json';
import type { InlineFile } from '../../notebook/document';
import { scenarioOf } from '../../tasks/filtering/scenario';
import { KnobFields } from '../controls/KnobFields';
import { EquationForm } from './EquationForm';

const MOST_EQUATIONS_SHOWN = 50;
const MOST_EQUATIONS_OPEN = 8;

interface Opened {
  model: ModelFile;
  chosen?: ReturnType<typeof resolvePreset> & { id: string };
}

/** A file too broken to edit gives nothing; the run says what is wrong with it. */
function open({ name, text }: InlineFile, seed: number): Opened | undefined {
  try {
    const { model } = scenarioOf(name, text, seed);
    const named = presetFile.safeParse(parseJson(name, text)).data;
    return modelFile.safeParse(model).success
      ? { model, chosen: named && { id: named.preset, ...resolvePreset(name, named.preset, named.knobs) } }
      : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A preset's knobs, and the equations. Running changed equations makes the model the user's own. */
export function ModelEditor({
  file,
  seed,
  onChange,
}: {
  file: InlineFile;
  seed: number;
  onChange: (text: string) => void;
}): ReactNode {
  const opened = useMemo(() => open(file, seed), [file, seed]);
  if (!opened) return undefined;
  const { model, chosen } = opened;
  const equations = model.states.length + Object.keys(model.observation).length;
  return (
    <section className="settings model" aria-label="Model">
      <h3>
        {chosen
          ? `Simulated: ${chosen.preset.title.replace(/^./, (first) => first.toLowerCase())}`
          : 'Your model'}
      </h3>
      {chosen && (
        <KnobFields
          knobs={chosen.preset.knobs}
          values={chosen.knobs}
          onChange={(knobs) => onChange(JSON.stringify({ preset: chosen.id, knobs }))}
        />
      )}
      {equations <= MOST_EQUATIONS_SHOWN && (
        <details open={equations <= MOST_EQUATIONS_OPEN}>
          <summary>Equations</summary>
          <EquationForm key={seed} model={model} onChange={onChange} />
        </details>
      )}
      {chosen && <p className="citation">Model: {chosen.preset.credit}.</p>}
    </section>
  );
}
