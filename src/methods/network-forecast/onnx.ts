// One forecast as an ONNX file: from a window of readings to the next steps, in the user's units.
import type { Moments } from '../../data/statistics';
import {
  add,
  concat,
  div,
  full,
  mul,
  onnxNetwork,
  scan,
  sub,
  tensor,
  where,
  zeros,
  type OnnxDefinition,
  type OnnxNetwork,
  type Tensor,
} from '../../engine';
import { historiesOf } from '../../tasks/network-forecast/split';
import type { ForecastProblem } from '../../tasks/network-forecast/types';
import { contextAt, contextColumns } from './windows';

const AS_GIVEN = { mean: 0, sd: 1 };

interface Forecasting extends Pick<OnnxDefinition<string>, 'description' | 'key' | 'isPrecise'> {
  scaling: readonly Pick<Moments, 'mean' | 'sd'>[];
  history: number;
  /** Whether it reads the context of every step of the window and the horizon, or of the first forecast step alone. */
  readsEveryStep: boolean;
  /** Standardised, as `heldForward` and `contextAt` give them. It gives [horizon, sites], and samples [count, horizon, sites]. */
  forward: (
    window: Record<'held' | 'seen' | 'context', Tensor>,
    key: Tensor,
  ) => { mean: Tensor; sd: Tensor; samples?: Tensor };
}

export function forecastOnnx(
  problem: ForecastProblem,
  { scaling, history, readsEveryStep, forward, ...rest }: Forecasting,
): OnnxNetwork {
  const { steps: origin, horizon, covariates, dayShare } = problem;
  const sites = problem.sites.length;
  const [centre, scale] = (['mean', 'sd'] as const).map((part) => tensor(scaling.map((own) => own[part])));
  const past = historiesOf(problem.values, sites, [origin], history).values;
  const steps = readsEveryStep
    ? Array.from({ length: history + horizon }, (_, step) => Math.max(0, origin - history + step))
    : [origin];
  // The first column of the context is a constant, which the file adds itself.
  const width = contextColumns(problem).length;
  const context = contextAt(problem, steps).filter((_, at) => at % width > 0);
  const units = [...covariates, ...(dayShare ? [AS_GIVEN, AS_GIVEN] : [])];
  const [contextCentre, contextScale] = [units.map(({ mean }) => mean), units.map(({ sd }) => sd || 1)];
  return onnxNetwork({
    ...rest,
    inputs: {
      readings: {
        example: tensor(
          past.map((value) => value || 0),
          [history, sites],
        ),
        meaning: 'The latest steps at each site, the oldest first, in your units.',
      },
      seen: {
        example: tensor(
          past.map((value) => Number(!Number.isNaN(value))),
          [history, sites],
        ),
        meaning: '1 for a reading, and 0 for a gap.',
      },
      context: {
        example: tensor(
          context.map(
            (value, at) => contextCentre[at % units.length] + contextScale[at % units.length] * value,
          ),
          [steps.length, sites, width - 1],
        ),
        meaning: `The covariates in your units, and the time of day, at ${readsEveryStep ? 'each step, past and ahead' : 'the first step ahead'}.`,
      },
    },
    outputs: {
      mean: 'For each step ahead and each site.',
      sd: 'Of a new reading.',
      samples: 'A joint draw for each particle.',
    },
    metadata: {
      sites: problem.sites,
      context: [
        ...covariates.map(({ name }) => name),
        ...(dayShare ? ['sin', 'cos'].map((wave) => `${wave}(2π × share of the day)`) : []),
      ],
    },
    forward(given, key) {
      const { outputs: held } = scan(
        (before, { y, seen }) => {
          const now = where(seen, y, before);
          return { carry: now, output: now };
        },
        zeros([sites]),
        { y: div(sub(given.readings, centre), scale), seen: given.seen },
      );
      const known = concat(
        [
          full([steps.length, sites, 1], 1),
          div(sub(given.context, tensor(contextCentre)), tensor(contextScale)),
        ],
        2,
      );
      const { mean, sd, samples } = forward({ held, seen: given.seen, context: known }, key);
      const inUnits = (x: Tensor): Tensor => add(mul(x, scale), centre);
      return { mean: inUnits(mean), sd: mul(sd, scale), ...(samples && { samples: inUnits(samples) }) };
    },
  });
}
