// A model as the editor's boxes hold it: all text, whether or not it makes sense yet.
import { learned, type ModelFile } from '../../data/model/model-file';

export type Line = Record<'name' | 'equation' | 'sd' | 'mean' | 'spread', string>;

export interface Draft {
  states: Line[];
  readings: Line[];
  parameters: { name: string; value: string; isLearned: boolean }[];
  /** What the boxes do not cover, such as full covariances. It is kept as it came. */
  rest: ModelFile;
}

export const BLANK_LINE: Line = { name: '', equation: '', sd: '1', mean: '0', spread: '1' };

export function draftOf(model: ModelFile): Draft {
  const parameters = Object.entries(model.parameters ?? {}).map(([name, value]) =>
    typeof value === 'number'
      ? { name, value: String(value), isLearned: false }
      : { name, value: String(value.start), isLearned: value.learn ?? false },
  );
  const taken = new Set([...model.states, ...(model.controls ?? []), ...parameters.map(({ name }) => name)]);
  const labels = new Map<string, string>();
  /** An amount that is learned in place becomes a parameter, under a name that nothing else has. */
  const textOf = (amount: unknown, name: string): string => {
    const inPlace = learned.safeParse(amount).data;
    if (!inPlace) return typeof amount === 'number' || typeof amount === 'string' ? String(amount) : '';
    const given = labels.get(name);
    if (given !== undefined) return given;
    const stem = name.replaceAll(/[^\p{L}\p{N}]/gu, '_');
    let label = stem;
    for (let copy = 2; taken.has(label); copy++) label = `${stem}_${copy}`;
    taken.add(label);
    labels.set(name, label);
    parameters.push({ name: label, value: String(inPlace.start), isLearned: inPlace.learn });
    return label;
  };
  const sdOf = (amounts: ModelFile['processSd'], name: string, side: string): string =>
    typeof amounts === 'object' && !learned.safeParse(amounts).success
      ? textOf((amounts as Record<string, unknown>)[name], `${side}_${name}`)
      : textOf(amounts, side);
  return {
    states: model.states.map((name) => ({
      name,
      equation: String(model.transition[name] ?? ''),
      sd: sdOf(model.processSd, name, 'q'),
      mean: textOf(model.initial[name]?.mean, `first_${name}`),
      spread: textOf(model.initial[name]?.sd, `spread_${name}`),
    })),
    readings: Object.entries(model.observation).map(([name, equation]) => ({
      ...BLANK_LINE,
      name,
      equation: String(equation),
      sd: sdOf(model.observationSd, name, 'r'),
    })),
    parameters,
    rest: model,
  };
}

export function modelOf({ states, readings, parameters, rest }: Draft): ModelFile {
  const amount = (text: string): string | number =>
    Number.isFinite(Number(text.trim() || NaN)) ? Number(text) : text;
  const byName = <T>(lines: readonly Line[], value: (line: Line) => T): Record<string, T> =>
    Object.fromEntries(lines.map((line) => [line.name, value(line)]));
  const names = states.map(({ name }) => name);
  return {
    ...rest,
    states: names,
    parameters: Object.fromEntries(
      parameters.map(({ name, value, isLearned }) => [
        name,
        isLearned ? { start: Number(value || NaN), learn: true } : Number(value || NaN),
      ]),
    ),
    transition: byName(states, ({ equation }) => equation),
    observation: byName(readings, ({ equation }) => equation),
    processSd: rest.processSd === undefined ? undefined : byName(states, ({ sd }) => amount(sd)),
    observationSd: rest.observationSd === undefined ? undefined : byName(readings, ({ sd }) => amount(sd)),
    initial: byName(states, ({ mean, spread }) => ({
      mean: amount(mean),
      sd: rest.initialCov ? undefined : amount(spread),
    })),
    planes: rest.planes?.every((plane) => plane.every((name) => names.includes(name)))
      ? rest.planes
      : undefined,
  };
}
