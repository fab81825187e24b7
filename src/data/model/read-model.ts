import type { z } from 'zod';
import { quote, quoteList } from '../errors';
import { NAME } from './expression';
import { inputNames, type Equation, type NoiseSpec, type Parameter, type StateSpaceModel } from './model';
import { ModelError, readExpression } from './model-error';
import { modelFile, MOST_STATES, type CheckedModelFile } from './model-file';
import { NoiseReader, pathsUnder, type PathOf } from './read-noise';

export function checked<Schema extends z.ZodType>(
  file: string,
  schema: Schema,
  value: unknown,
): z.output<Schema> {
  const { data, error } = schema.safeParse(value, {
    error: (issue) => (issue.input === undefined ? 'this is missing' : undefined),
  });
  if (!error) return data;
  throw new ModelError(file, error.issues[0].path.join('.'), error.issues[0].message);
}

function assertDistinctNames(file: string, { states, controls, parameters }: CheckedModelFile): void {
  const seen = new Set<string>();
  for (const [path, names] of Object.entries({ states, controls, parameters: Object.keys(parameters) })) {
    for (const name of names) {
      if (!NAME.test(name))
        throw new ModelError(file, path, `${quote(name)} cannot be a name; use letters, digits and _`);
      if (seen.has(name)) throw new ModelError(file, path, `the name ${quote(name)} is used twice`);
      seen.add(name);
    }
  }
}

function assertOneForEachState(file: string, path: string, given: object, states: readonly string[]): void {
  const extra = Object.keys(given).find((name) => !states.includes(name));
  if (extra !== undefined)
    throw new ModelError(
      file,
      `${path}.${extra}`,
      `${quote(extra)} is not a state; they are ${quoteList(states)}`,
    );
  const missing = states.find((name) => !Object.hasOwn(given, name));
  if (missing !== undefined)
    throw new ModelError(file, `${path}.${missing}`, `the state ${quote(missing)} has no entry here`);
}

function readNoise(
  file: string,
  reader: NoiseReader,
  given: CheckedModelFile,
  side: 'process' | 'observation',
  names: readonly string[],
): NoiseSpec {
  const [sd, cov, noise] = [given[`${side}Sd`], given[`${side}Cov`], given[`${side}Noise`]];
  if ([sd, cov, noise].filter((one) => one !== undefined).length !== 1) {
    throw new ModelError(file, `${side}Sd`, `give exactly one of ${side}Sd, ${side}Cov and ${side}Noise`);
  }
  const path = `${side}Noise`;
  if (side === 'process' && noise?.kind === 'poisson')
    throw new ModelError(file, path, 'Poisson noise is for observations only');
  if (side === 'observation' && noise?.kind === 'student-t' && noise.skew)
    throw new ModelError(file, `${path}.skew`, 'only process noise can be skewed');
  const shortPaths: PathOf = (part, name) =>
    [side + (part === 'cov' ? 'Cov' : 'Sd'), name].filter(Boolean).join('.');
  return reader.noise(
    noise ?? { kind: 'gaussian', sd, cov },
    names,
    path,
    noise ? pathsUnder(path) : shortPaths,
    side === 'observation',
  );
}

/** Checks a model's JSON. Each mistake is a ModelError that names its place. */
export function readModel(
  file: string,
  json: unknown,
  moreControls: readonly string[] = [],
): StateSpaceModel {
  const parsed = checked(file, modelFile, json);
  const given = { ...parsed, controls: [...new Set([...parsed.controls, ...moreControls])] };
  const { states, controls, initial } = given;
  assertDistinctNames(file, given);
  assertOneForEachState(file, 'transition', given.transition, states);
  assertOneForEachState(file, 'initial', initial, states);
  const observed = Object.keys(given.observation);
  if (observed.length === 0 || observed.length > MOST_STATES)
    throw new ModelError(file, 'observation', `it needs from 1 to ${MOST_STATES} equations`);

  const parameters = Object.entries(given.parameters).map(([name, value]): Parameter =>
    typeof value === 'number'
      ? { name, value, isLearned: false, isPositive: false }
      : { name, value: value.start, isLearned: value.learn, isPositive: false },
  );
  if (![...states, ...inputNames({ controls, parameters })].includes('pi'))
    parameters.push({ name: 'pi', value: Math.PI, isLearned: false, isPositive: false });
  const known = new Set([...states, ...inputNames({ controls, parameters })]);
  const equationsOf = (part: 'transition' | 'observation', names: readonly string[]): Equation[] =>
    names.map((name) => {
      const text = String(given[part][name]);
      return {
        name,
        text,
        expression: readExpression(file, `${part}.${name}`, text, known, 'a state, a parameter or a control'),
      };
    });

  const reader = new NoiseReader(file, parameters);
  const initialPart = (part: 'mean' | 'sd'): Record<string, NonNullable<(typeof initial)[string]['sd']>> =>
    Object.fromEntries(
      states.flatMap((name) => (initial[name][part] === undefined ? [] : [[name, initial[name][part]]])),
    );
  const initialFile = {
    mean: initialPart('mean'),
    sd: given.initialCov ? undefined : initialPart('sd'),
    cov: given.initialCov,
  };
  const indexOf = (name: string): number => {
    if (!states.includes(name)) throw new ModelError(file, 'planes', `${quote(name)} is not a state`);
    return states.indexOf(name);
  };
  return {
    file,
    states,
    controls,
    parameters,
    transition: equationsOf('transition', states),
    observation: equationsOf('observation', observed),
    process: readNoise(file, reader, given, 'process', states),
    measurement: readNoise(file, reader, given, 'observation', observed),
    initial: reader.gaussian(
      initialFile,
      states,
      (part, name) => (part === 'cov' ? 'initialCov' : `initial.${name}.${part}`),
      false,
    ),
    startsBefore: given.startsBefore,
    planes: given.planes?.map(([x, y]) => [indexOf(x), indexOf(y)]) ?? (states.length > 1 ? [[0, 1]] : []),
    landmarks: given.landmarks,
    rows: given.rows,
  };
}
