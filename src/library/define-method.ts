import { z } from 'zod';
import { InputError, quote } from '../data/errors';
import { compile, zeros, type Probe } from '../engine';
import type { FitContext, Fitting, Method, Settings, SettingValue } from '../methods/method';
import { register, tasks } from '../methods/registry';
import { resolveSettings } from '../methods/settings';
import type { Conformers } from '../tasks/conformers/types';
import type { Dynamics } from '../tasks/dynamics/types';
import type { Filtering } from '../tasks/filtering/types';
import type { LinkPrediction } from '../tasks/link-prediction/types';
import type { MoleculeProperty } from '../tasks/molecule-property/types';
import type { NetworkForecast } from '../tasks/network-forecast/types';
import type { NodeClassification } from '../tasks/node-classification/types';
import type { NodeRegression } from '../tasks/node-regression/types';
import type { Relations } from '../tasks/relations/types';
import type { SpaceTime } from '../tasks/space-time/types';

/** For each task, the `problem` that a method gets and the `model` that it gives back. */
export interface Tasks {
  'node-regression': NodeRegression;
  'node-classification': NodeClassification;
  'link-prediction': LinkPrediction;
  relations: Relations;
  filtering: Filtering;
  dynamics: Dynamics;
  'space-time': SpaceTime;
  'network-forecast': NetworkForecast;
  conformers: Conformers;
  'molecule-property': MoleculeProperty;
}

type Fields = Record<string, z.ZodType<SettingValue>>;
type ValuesOf<F extends Fields> = { [Name in keyof F]: z.output<F[Name]> };

export interface MethodDefinition<Id extends keyof Tasks, F extends Fields> {
  /** Lower-case words joined by hyphens. */
  id: string;
  task: Id;
  title: string;
  paper?: string;
  /** Each is made by `setting`. Their defaults are the quick preset. */
  settings?: F;
  /** Where the paper preset differs. */
  paperPreset?: Partial<ValuesOf<F>>;
  /** Refuses, with an InputError, a problem that the method cannot take. */
  check?: (problem: Tasks[Id]['problem'], settings: ValuesOf<F>) => void;
  /** Compiles a typical step, which `auto` times on both back ends. Without it, `auto` times an empty step, which the CPU wins. */
  probe?: (problem: Tasks[Id]['problem'], settings: ValuesOf<F>) => Probe;
  fit: (
    problem: Tasks[Id]['problem'],
    settings: ValuesOf<F>,
    context: FitContext,
  ) => Fitting<Tasks[Id]['model']>;
}

const UNTIMED: Probe = (backend) => compile(backend, zeros([]), (state) => ({ state }));

/** Adds a method to the registry, where runs, comparisons, the command's flags and the page's forms find it. */
export function defineMethod<Id extends keyof Tasks, F extends Fields = Record<never, never>>(
  definition: MethodDefinition<Id, F>,
): Method {
  const {
    id,
    title,
    paper = 'No paper is named',
    paperPreset = {},
    check,
    probe = () => UNTIMED,
    fit,
  } = definition;
  const refuse = (cause: string): never => {
    throw new InputError(`The method ${quote(String(id))} cannot be defined: ${cause}`);
  };
  if (!/^[a-z][a-z\d]*(-[a-z\d]+)*$/.test(id ?? ''))
    refuse('its id must be lower-case words joined by hyphens');
  if (!title || typeof fit !== 'function') refuse('it needs a title and a fit');
  const fields: Fields = definition.settings ?? {};
  for (const [name, field] of Object.entries(fields)) {
    if (!(field instanceof z.ZodType && field.meta()?.title))
      refuse(`its setting ${name} must be made by setting`);
    if (!field.safeParse(field.parse(undefined)).success)
      refuse(`the default of ${name} is outside its range`);
  }
  const method = {
    id,
    task:
      tasks.find((known) => known.id === definition.task) ??
      refuse(`its task must be one of ${tasks.map((known) => known.id).join(', ')}`),
    title,
    paper,
    settings: z.strictObject(fields),
    paperPreset: () => paperPreset,
    load: async () => ({ check, probe, fit }),
  } as Method;
  resolveSettings(method, 'quick', paperPreset as Settings);
  return register(method);
}
