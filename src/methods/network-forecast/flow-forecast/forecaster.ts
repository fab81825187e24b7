// Forecasts from given parameters, in the user's units.
import { compile, randomKey, seedWords, zeros, type Values } from '../../../engine';
import type { Forecasts, Histories } from '../../../tasks/network-forecast/types';
import type { FitContext } from '../../method';
import { contextAt, contextColumns, heldForward } from '../windows';
import { learnedAdjacency, type Network } from './cells';
import type { FlowModel } from './model';
import { drawNoise, rollout, sitesFirst, type Rollout } from './rollout';

const ROWS_AT_ONCE = 1200;
const MOST_WINDOWS = 16;

/** For each step of the history, w·x of each particle. */
export type Updates = Record<'before' | 'after', number[][]>;

export interface Forecaster {
  /** The exact moments of the mixture of the particles' Gaussians. */
  forecast: (network: Values<Network>, histories: Histories) => Promise<Forecasts>;
  draw: (network: Values<Network>, history: Histories, count: number) => Promise<Float64Array[]>;
  updates: (network: Values<Network>, history: Histories, site: number) => Promise<Updates>;
}

export async function compileAdjacency(
  { start: { embeddings } }: FlowModel,
  { backend, keep }: FitContext,
): Promise<(network: Values<Network>) => Promise<Float64Array | undefined>> {
  const program =
    embeddings &&
    keep(await compile(backend, embeddings, (E) => ({ state: E, output: learnedAdjacency(E) })));
  return async (network) => {
    if (!program || !network.embeddings) return undefined;
    program.write((E) => E, network.embeddings);
    await program.run();
    return program.output();
  };
}

export async function compileForecaster(
  { problem, settings, scaling, walks, start }: FlowModel,
  particles: number,
  { backend, seed, keep }: FitContext,
): Promise<Forecaster> {
  const [sites, { horizon }, { history }] = [problem.sites.length, problem, settings];
  const windows = Math.min(MOST_WINDOWS, Math.ceil(ROWS_AT_ONCE / (sites * particles)));
  const blank = zeros([history, windows, sites]);
  const context = zeros([history + horizon, windows, sites, contextColumns(problem).length]);
  const initial = { network: start, past: { y: blank, seen: blank, context }, key: randomKey(seed) };
  const program = keep(
    await compile(backend, initial, (state) => {
      const { y, seen, context: known } = state.past;
      const past = { y: sitesFirst(y), seen: sitesFirst(seen), context: sitesFirst(known) };
      // All windows share their draws, so a forecast does not depend on its place in the batch.
      const noise = drawNoise(state.key, [sites, 1, particles], horizon, settings);
      return { state, output: rollout(state.network, walks, past, noise, settings) };
    }),
  );

  const run = async (
    network: Values<Network>,
    { origins, values }: Histories,
    first: number,
    round = 0,
  ): Promise<Values<Rollout>> => {
    const placeOf = (row: number): number => Math.min(first + (row % windows), origins.length - 1);
    const readings = new Float64Array(blank.size);
    for (let row = 0; row < history * windows; row++) {
      const from = (placeOf(row) * history + Math.floor(row / windows)) * sites;
      readings.set(values.subarray(from, from + sites), row * sites);
    }
    const { held, seen } = heldForward(readings, scaling);
    const steps = Array.from({ length: (history + horizon) * windows }, (_, row) =>
      Math.max(0, origins[placeOf(row)] - history + Math.floor(row / windows)),
    );
    program.assign((state) => state, {
      network,
      past: { y: held, seen, context: contextAt(problem, steps) },
      key: Float64Array.from(seedWords(seed, `forecast ${round}`)),
    });
    await program.run();
    return program.output();
  };
  /** Where the particles of a cell of [steps, sites] start. */
  const particlesAt = (cell: number, place = 0): number => (cell * windows + place) * particles;
  const inUnits = (value: number, cell: number): number =>
    scaling[cell % sites].mean + scaling[cell % sites].sd * value;
  const cells = horizon * sites;

  return {
    async forecast(network, histories) {
      const count = histories.origins.length;
      const forecasts = { mean: new Float64Array(count * cells), sd: new Float64Array(count * cells) };
      for (let first = 0; first < count; first += windows) {
        const { centre, sd } = await run(network, histories, first);
        for (let at = 0; at < Math.min(windows, count - first) * cells; at++) {
          const from = particlesAt(at % cells, Math.floor(at / cells));
          let [average, variance] = [0, 0];
          for (let j = from; j < from + particles; j++) average += centre[j] / particles;
          for (let j = from; j < from + particles; j++) variance += sd[j] ** 2 + (centre[j] - average) ** 2;
          forecasts.mean[first * cells + at] = inUnits(average, at);
          forecasts.sd[first * cells + at] = scaling[at % sites].sd * Math.sqrt(variance / particles);
        }
      }
      return forecasts;
    },
    async draw(network, past, count) {
      const paths: Float64Array[] = [];
      for (let round = 0; paths.length < count; round++) {
        const { sample } = await run(network, past, 0, round);
        for (let j = 0; j < particles && paths.length < count; j++)
          paths.push(new Float64Array(cells).map((_, cell) => inUnits(sample[particlesAt(cell) + j], cell)));
      }
      return paths;
    },
    async updates(network, past, site) {
      const output = await run(network, past, 0);
      const [before, after] = [output.before, output.after].map((values) =>
        Array.from({ length: history }, (_, step) => {
          const from = particlesAt(step * sites + site);
          return Array.from(values.subarray(from, from + particles), (value) => inUnits(value, site));
        }),
      );
      return { before, after };
    },
  };
}
