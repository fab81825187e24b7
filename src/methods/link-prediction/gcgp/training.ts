// Adam on the doubly stochastic ELBO, as one compiled step.
import { lengthOf } from '../../../blocks/ascent';
import type { Pairs } from '../../../data/graph';
import {
  adamStart,
  adamStep,
  add,
  compile,
  div,
  full,
  HostRandom,
  less,
  mapTree,
  mul,
  randomKey,
  split,
  sub,
  tensor,
  together,
  transpose,
  unstack,
  vjp,
  where,
  zeros,
  type Resumable,
  type Tensor,
  type Values,
} from '../../../engine';
import { arange, take } from '../../../kernels';
import { joinPairs } from '../../../tasks/link-prediction/pairs';
import type { Trial } from '../../../tasks/link-prediction/types';
import type { GcgpSettings } from '.';
import { elboTerms, type Parameters } from './model';
import type { Setup } from './predict';
import { advanced, averaged, clipping, klWeight, scheduleStart, type Timing } from './schedule';

/** The terms are averaged over an epoch, or over this many steps if that is shorter. */
const FEWEST_AVERAGED = 10;

/** The terms are per training pair. */
export type Reached = {
  parameters: Parameters;
  objective: Tensor;
  fit: Tensor;
  kl: Tensor;
  klWeight: Tensor;
  step: Tensor;
};

export interface Trainer extends Disposable, Resumable, Timing {
  run: (times: number) => Promise<void>;
  output: () => Promise<Values<Reached>>;
}

/** Rows of two ends and a sign, in random order. */
function labelled(links: Pairs, nonLinks: Pairs, random: HostRandom): Tensor {
  const { source, target } = joinPairs(links, nonLinks);
  const rows = random
    .shuffled([...source.keys()])
    .flatMap((k) => [source[k], target[k], k < links.source.length ? 1 : -1]);
  return tensor(rows, [source.length, 3]);
}

export async function compileTrainer(
  { backend, seed, domain, sampler, architecture, parameters: start }: Setup,
  { links, nonLinks }: Trial,
  settings: GcgpSettings,
): Promise<Trainer> {
  const random = new HostRandom(seed, 'batches');
  const table = labelled(links, nonLinks, random);
  const [count] = table.shape;
  const batch = Math.min(settings.batch, count);
  const stepsPerEpoch = Math.ceil(count / batch);
  const timing = { stepsPerEpoch, steps: Math.min(settings.steps, settings.epochs * stepsPerEpoch) };
  const wrapped = (place: Tensor): Tensor => where(less(place, count), place, sub(place, count));
  const isDeep = start.hidden.length > 0;

  const initial = {
    adam: adamStart(start),
    key: randomKey(seed, 'training'),
    first: zeros([]),
    fit: zeros([]),
    schedule: scheduleStart(),
    sampled: sampler?.empty,
  };
  const program = await compile(backend, initial, (state) => {
    const { adam, first, schedule, sampled } = state;
    const [key, drawKey] = split(state.key);
    const pairs = unstack(transpose(take(table, wrapped(add(arange(batch), first)))));
    const { value: terms, pull } = vjp(
      (parameters) => elboTerms({ ...domain, sampled }, architecture, parameters, pairs, drawKey),
      adam.parameters,
    );
    const weight = isDeep ? klWeight(schedule, timing) : full([], 1);
    const gradient = pull({ fit: full([], -1), kl: div(weight, count) });
    const length = lengthOf(gradient);
    const share = isDeep ? clipping(schedule, length, adam.steps, timing) : 1;
    const fit = averaged(state.fit, terms.fit, adam.steps, Math.max(stepsPerEpoch, FEWEST_AVERAGED));
    const kl = div(terms.kl, count);
    return {
      state: {
        adam: adamStep(
          adam,
          mapTree(gradient, (leaf) => mul(leaf, share)),
          { rate: settings.rate },
        ),
        key,
        first: wrapped(add(first, batch)),
        fit,
        schedule: isDeep ? advanced(schedule, mul(terms.fit, -1), length, adam.steps, timing) : schedule,
        sampled,
      },
      output: {
        parameters: adam.parameters,
        objective: sub(fit, kl),
        fit,
        kl,
        klWeight: weight,
        step: add(adam.steps, 1),
      },
    };
  });
  const run = (times: number): Promise<void> => {
    if (sampler) program.assign(({ sampled }) => sampled, sampler.draw(random));
    return program.run(times);
  };
  return {
    ...timing,
    ...together(program, random),
    run,
    output: program.output,
    [Symbol.dispose]: program[Symbol.dispose],
  };
}
