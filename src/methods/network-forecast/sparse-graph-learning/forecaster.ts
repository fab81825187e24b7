// Forecasts and graphs from given parameters, in the user's units.
import { compile, mean, randomKey, seedWords, split, zeros, type Values } from '../../../engine';
import { Z_90 } from '../../../tasks/gaussian-scores';
import { historiesOf } from '../../../tasks/network-forecast/split';
import type { ForecastProblem, Forecasts, Histories } from '../../../tasks/network-forecast/types';
import { evenlySpaced } from '../../../tasks/pictures';
import type { FitContext } from '../../method';
import { asRowsOf, bySite, type Batch } from './batch';
import type { GraphModel, Parameters } from './model';
import { contextAt, contextColumns, heldForward, stepsLearnedFrom } from '../windows';
import type { GraphLearningSettings } from '.';

export const ROWS_AT_ONCE = 1000;
const VALIDATION = { cells: 60_000, fewestOrigins: 16, fewestErrors: 200 };
/** The 90% point of an absolute Laplace error over its mean. It stands in where nothing is left to calibrate on. */
const LAPLACE_90 = Math.LN10;

export interface Graphs {
  /** Each is [sites, sites], with a site's inputs in its row. */
  central: Float64Array;
  draws: Float64Array[];
  probability: Float64Array;
}

export interface Forecaster {
  /** `sd` is the expected absolute error. */
  forecast: (parameters: Values<Parameters>, histories: Histories) => Promise<Forecasts>;
  /** The mean absolute error at the end of the training steps, and for each horizon the factor on `sd` that covers 90% there. */
  validate: (parameters: Values<Parameters>) => Promise<{ error: number; factors: number[] }>;
  /** At the last training steps, where the scores depend on the window. */
  graphs: (parameters: Values<Parameters>, draws: number) => Promise<Graphs>;
}

function pointAt90(ratios: readonly number[]): number {
  return Float64Array.from(ratios).toSorted()[
    Math.min(ratios.length - 1, Math.floor(0.9 * (ratios.length + 1)))
  ];
}

export async function compileForecaster(
  problem: ForecastProblem,
  model: GraphModel,
  { history, graphDraws }: GraphLearningSettings,
  { backend, seed, keep }: FitContext,
): Promise<Forecaster> {
  const {
    values,
    steps,
    horizon,
    sites: { length: sites },
  } = problem;
  const count = Math.ceil(ROWS_AT_ONCE / sites);
  const blank = zeros([count, history, sites]);
  const state = {
    parameters: model.start,
    held: blank,
    seen: blank,
    context: zeros([count, sites, contextColumns(problem).length]),
    key: randomKey(seed, 'graphs'),
  };
  const batchOf = ({ held, seen, context }: typeof state): Batch => ({
    past: bySite(held),
    seen: bySite(seen),
    context: asRowsOf(context),
  });
  const forecasting = keep(
    await compile(backend, state, (now) => ({
      state: now,
      output: (graphDraws > 0 ? split(now.key, graphDraws) : [undefined]).map((key) =>
        model.forecast(now.parameters, batchOf(now), key),
      ),
    })),
  );
  const drawing = keep(
    await compile(backend, state, (now) => {
      const [key, own] = split(now.key);
      const phi = model.scores(now.parameters, batchOf(now));
      const { adjacency } = model.sampler.draw(phi, own, count);
      return {
        state: { ...now, key },
        output: { adjacency, central: mean(model.sampler.central(phi).adjacency, 0) },
      };
    }),
  );

  const inputsAt = (
    { origins, values: past }: Histories,
    first: number,
  ): Record<'held' | 'seen' | 'context', Float64Array> => {
    const places = Array.from({ length: count }, (_, i) => Math.min(first + i, origins.length - 1));
    const [held, seen] = [new Float64Array(blank.size), new Float64Array(blank.size)];
    places.forEach((place, i) => {
      const own = heldForward(
        past.subarray(place * history * sites, (place + 1) * history * sites),
        model.scaling,
      );
      held.set(own.held, i * history * sites);
      seen.set(own.seen, i * history * sites);
    });
    return {
      held,
      seen,
      context: contextAt(
        problem,
        places.map((place) => origins[place]),
      ),
    };
  };

  const forecast: Forecaster['forecast'] = async (parameters, histories) => {
    const [centre, sd] = [0, 1].map(() => new Float64Array(histories.origins.length * horizon * sites));
    forecasting.assign((now) => now.parameters, parameters);
    for (let first = 0; first < histories.origins.length; first += count) {
      forecasting.assign(({ held, seen, context }) => ({ held, seen, context }), inputsAt(histories, first));
      await forecasting.run();
      const draws = await forecasting.output();
      for (let row = 0; row < Math.min(count, histories.origins.length - first) * sites; row++) {
        const own = model.scaling[row % sites];
        for (let h = 0; h < horizon; h++) {
          const [from, to] = [
            row * horizon + h,
            ((first + Math.floor(row / sites)) * horizon + h) * sites + (row % sites),
          ];
          const average = draws.reduce((total, draw) => total + draw.mean[from], 0) / draws.length;
          const variance =
            draws.reduce(
              (total, draw) => total + draw.spread[from] ** 2 + (draw.mean[from] - average) ** 2,
              0,
            ) / draws.length;
          [centre[to], sd[to]] = [own.mean + own.sd * average, own.sd * Math.sqrt(variance)];
        }
      }
    }
    return { mean: centre, sd };
  };

  const learned = stepsLearnedFrom(problem);
  const checked = Math.min(
    steps - learned,
    Math.max(VALIDATION.fewestOrigins, Math.floor(VALIDATION.cells / (horizon * sites))),
  );
  const validation = historiesOf(
    values,
    sites,
    Array.from(evenlySpaced(learned, steps - 1, checked), Math.round),
    history,
  );
  return {
    forecast,
    async validate(parameters) {
      const { mean: centre, sd } = await forecast(parameters, validation);
      const ratios = Array.from({ length: horizon }, (): number[] => []);
      let total = 0;
      centre.forEach((value, at) => {
        const h = Math.floor(at / sites) % horizon;
        const error = Math.abs(
          values[(validation.origins[Math.floor(at / sites / horizon)] + h) * sites + (at % sites)] - value,
        );
        if (Number.isNaN(error)) return;
        total += error;
        ratios[h].push(error / sd[at]);
      });
      const all = ratios.flat();
      const pooled = (all.length >= VALIDATION.fewestErrors / 10 && pointAt90(all)) || LAPLACE_90;
      return {
        error: total / all.length,
        factors: ratios.map(
          (own) => ((own.length >= VALIDATION.fewestErrors && pointAt90(own)) || pooled) / Z_90,
        ),
      };
    },
    async graphs(parameters, wanted) {
      const recent = historiesOf(
        values,
        sites,
        Array.from({ length: count }, (_, i) => Math.max(1, steps - i)),
        history,
      );
      drawing.assign(
        ({ parameters: own, held, seen, context }) => ({ parameters: own, held, seen, context }),
        { parameters, ...inputsAt(recent, 0) },
      );
      drawing.write(({ key }) => key, seedWords(seed, 'graphs'));
      const rounds = Math.ceil(wanted / count);
      const graphs: Graphs = {
        central: new Float64Array(),
        draws: [],
        probability: new Float64Array(sites * sites),
      };
      for (let round = 0; round < rounds; round++) {
        await drawing.run();
        const { adjacency, central } = await drawing.output();
        adjacency.forEach(
          (edge, at) => (graphs.probability[at % (sites * sites)] += edge / (rounds * count)),
        );
        if (round === 0)
          Object.assign(graphs, {
            central,
            draws: Array.from({ length: count }, (_, i) =>
              adjacency.subarray(i * sites * sites, (i + 1) * sites * sites),
            ),
          });
      }
      return graphs;
    },
  };
}
