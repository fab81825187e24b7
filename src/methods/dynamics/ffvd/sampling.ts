// Runs a chain to its end, and judges it.
import type { Values } from '../../../engine';
import { carry, track } from '../../memory';
import type { FitContext, Progress } from '../../method';
import { watchTraining } from '../../training';
import type { FfvdSettings } from '.';
import { compileChain, type Sample } from './chain';
import { ChainRecord, type History } from './chain-record';
import type { Observed, Unknowns } from './density';
import { mixingMetrics, mixingOf } from './mixing';

export interface Chain {
  sampler: FfvdSettings['sampler'];
  samples: readonly Values<Sample>[];
  history: History;
  /** Once it has finished. */
  metrics?: Record<string, number>;
}

export interface FinishedChain extends Chain {
  steps: number;
  /** None if too few samples were kept. */
  metrics: Record<string, number>;
  /** Spent after burn-in. */
  seconds: number;
}

/** Of the median state. */
export function essPerSecond({ metrics, seconds }: FinishedChain): number {
  return metrics.stateEss / seconds;
}

export async function* sampleChain<Model>(
  observed: Observed,
  start: Unknowns,
  settings: FfvdSettings,
  { backend, seed, warn, memory }: Omit<FitContext, 'keep'>,
  report: (chain: Chain) => Partial<Progress<Model>>,
): AsyncGenerator<Progress<Model>, FinishedChain, void> {
  const { sampler, hyperParameters } = settings;
  using program = await compileChain(backend, observed, start, settings, seed);
  const record = new ChainRecord(settings);
  track({ memory }, record);
  const spent = carry({ memory }, { seconds: 0 });
  const soFar = (): Chain => ({ sampler, samples: record.samples, history: record.history });
  const hasStepSize = sampler !== 'particle' || hyperParameters === 'sampled';
  const watched = watchTraining(program, {
    phase: 'Sampling',
    steps: settings.steps,
    stepsPerReport: record.roundsPerReport,
    cure: hasStepSize ? 'Lower the stepSize or the rate.' : 'Lower the rate.',
    warn,
    memory,
    report(sample) {
      record.add(sample);
      return {};
    },
  });

  for (;;) {
    const began = performance.now();
    const next = await watched.next();
    const isSampling = record.kept.length > 0;
    if (isSampling) spent.seconds += (performance.now() - began) / 1000;
    if (next.done) {
      const { steps } = next.value;
      if (steps < settings.steps) record.dropRunaway();
      return { ...soFar(), ...spent, steps, metrics: mixingMetrics(await mixingOf(record.kept)) };
    }
    const { step, steps } = next.value;
    yield { step, steps, phase: isSampling ? 'Sampling' : 'Burning in', ...report(soFar()) };
  }
}
