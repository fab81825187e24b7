import { catalogData } from '../scripts/reproduce/catalog-data';
import { evaluate, randomKey, valueAndGrad, wasmBackend } from '../src/engine';
import { flowForecast, type FlowForecastSettings } from '../src/methods/network-forecast/flow-forecast';
import type { Network } from '../src/methods/network-forecast/flow-forecast/cells';
import { flowModel } from '../src/methods/network-forecast/flow-forecast/model';
import { batchesOf, compileTraining, lossOf } from '../src/methods/network-forecast/flow-forecast/training';
import { FLOW_STEPS } from '../src/methods/network-forecast/flow-forecast/updates';
import { resolveSettings } from '../src/methods/settings';
import { networkForecast } from '../src/tasks/network-forecast';
import type { ForecastProblem } from '../src/tasks/network-forecast/types';
import { runPython, type TimedPeer } from './python';
import { assertAgreement, cpuMilliseconds, millisecondsPerStep, ROUNDS } from './timing';

const REQUIRED_RATIO = 1;
const HORIZON = 12;

async function ratioOn(problem: ForecastProblem, chosen: Partial<FlowForecastSettings>): Promise<number> {
  const settings = resolveSettings(flowForecast, 'quick', chosen) as FlowForecastSettings;
  const { cell, width, batch, history } = settings;
  const sites = problem.sites.length;
  const model = flowModel(problem, settings, 0);
  const windows = batchesOf(model)(randomKey(1));
  const { ours, ...given } = await evaluate(wasmBackend(), {
    ours: valueAndGrad((network: Network) => lossOf(model, network, windows))(model.start),
    start: model.start,
    ...windows,
  });
  const peer = runPython<TimedPeer>('bench/flow_forecast_step.py', 'torch', {
    ...given,
    sizes: [sites, batch, width, history, HORIZON],
    flowSteps: FLOW_STEPS,
    rounds: ROUNDS,
  });
  assertAgreement([...ours.value, ...ours.gradient.toMean], [peer.value, ...peer.gradient]);

  using program = await compileTraining(wasmBackend(), model, 0);
  const milliseconds = await millisecondsPerStep(program, 3, cpuMilliseconds);
  console.log(
    `  ${cell}, ${sites} sites, width ${width}: ${milliseconds.toFixed(1)} ms, PyTorch ${peer.version} ${peer.milliseconds.toFixed(0)} ms, ${(peer.milliseconds / milliseconds).toFixed(1)} times as fast (at least ${REQUIRED_RATIO})`,
  );
  return peer.milliseconds / milliseconds;
}

export async function flowForecastStep(): Promise<boolean> {
  console.log('A training step of flow-forecast on 4 windows of 12 + 12 steps, float32, CPU time');
  const problemOf = async (id: string): Promise<ForecastProblem> => {
    const { data } = await catalogData(networkForecast, id);
    const split = networkForecast.split(data, { split: { share: 0.2 }, seed: 0 });
    return networkForecast.problem(data, { ...split, horizon: HORIZON });
  };
  const ratios = [
    await ratioOn(await problemOf('airport-delays-long'), {}),
    await ratioOn(await problemOf('los-loop'), { cell: 'gru', width: 16 }),
  ];
  return ratios.every((ratio) => ratio >= REQUIRED_RATIO);
}
