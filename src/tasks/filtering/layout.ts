// What a saved model keeps of its equations and its series, to refuse others by.
import type { StateSpaceModel } from '../../data/model/model';
import { misfit } from '../../data/errors';
import { placesOf } from '../../data/series/step';
import type { FilterData, FilterLayout } from './types';

/** Where an expression stands in its text does not change it. */
const asText = (part: unknown): string =>
  JSON.stringify(part, (key, value: unknown) => (['text', 'start', 'end'].includes(key) ? undefined : value));

/** The initial state is not among them, since another series may start elsewhere. */
function partsOf(model: StateSpaceModel): FilterLayout['parts'] {
  return {
    states: asText(model.states),
    parameters: asText(model.parameters.map(({ name, value, isLearned }) => [name, isLearned || value])),
    transition: asText(model.transition),
    observation: asText(model.observation),
    'process noise': asText(model.process),
    'observation noise': asText(model.measurement),
  };
}

export function layoutOf({ model, series }: FilterData): FilterLayout {
  const { step, times } = placesOf(series);
  return {
    target: series.targets.map(({ name }) => name),
    controls: model.controls,
    spacing: { unit: series.unit, step, isEven: !times },
    parts: partsOf(model),
  };
}

export function assertSameModel(model: StateSpaceModel, saved: FilterLayout): void {
  const other = Object.entries(partsOf(model)).find(([name, text]) => saved.parts[name] !== text);
  if (other) throw misfit(model.file, `It was learned with a model that differs in its ${other[0]}.`);
}
