import { plantSeries } from '../scripts/reproduce/dynamics/series';
import { evaluate, normal, randomKey, split, valueAndGrad, wasmBackend } from '../src/engine';
import { envi, type EnviSettings } from '../src/methods/dynamics/envi';
import { compileTraining } from '../src/methods/dynamics/envi/fit';
import { objective, type Parameters } from '../src/methods/dynamics/envi/objective';
import { prepare, startFrom } from '../src/methods/dynamics/envi/start';
import { inWindows } from '../src/methods/dynamics/recorded';
import { resolveSettings } from '../src/methods/settings';
import { dynamics } from '../src/tasks/dynamics';
import { showProfile } from './profile';
import { runPython, type TimedPeer } from './python';
import { assertAgreement, millisecondsPerStep, ROUNDS } from './timing';

const REQUIRED_RATIO = 20;
/** The target is for the size of the paper's gas furnace. The longest of its recordings is timed too. */
const [FURNACE_ROWS, LONGEST_ROWS] = [150, 500];

async function ratioAt(rows: number): Promise<number> {
  const { data } = await plantSeries('heater', { rows });
  const settings = resolveSettings(envi, 'paper', {}) as EnviSettings;
  const prepared = prepare(
    dynamics.problem(data, dynamics.split(data, { split: { share: 0 }, seed: 0 })),
    settings,
  );
  const { recorded, windows } = prepared;
  const { states, inducing, particles, window } = settings;
  const start = startFrom(prepared, 0);
  const key = randomKey(1);
  const keys = split(key, 5);
  const { ours, ...given } = await evaluate(wasmBackend(), {
    ours: valueAndGrad((parameters: Parameters) => objective(parameters, key, prepared, windows))(start),
    start,
    y: inWindows(recorded.y, windows, window),
    controls: inWindows(recorded.controls, windows, window),
    noise: [
      normal(keys[0], [states, inducing, 1]),
      normal(keys[2], [windows.length, states, particles]),
      normal(keys[3], [window, states, windows.length, particles]),
      normal(keys[4], [window, 1, windows.length, particles]),
    ],
  });
  const peer = runPython<TimedPeer>('bench/envi_step.py', 'torch', {
    ...given,
    sizes: [states, inducing, particles, window, windows.length],
    rounds: ROUNDS,
  });
  assertAgreement([...ours.value, ...ours.gradient.system.logProcessSd], [peer.value, ...peer.gradient]);

  using program = await compileTraining(wasmBackend(), prepared, start, 0);
  const milliseconds = await millisecondsPerStep(program, 10);
  console.log(
    `  ${rows} rows: ${milliseconds.toFixed(1)} ms, PyTorch ${peer.version} ${peer.milliseconds.toFixed(0)} ms, ${(peer.milliseconds / milliseconds).toFixed(1)} times as fast${rows === FURNACE_ROWS ? ` (at least ${REQUIRED_RATIO})` : ''}`,
  );
  console.log(`    ${await showProfile(program, 50)}`);
  return peer.milliseconds / milliseconds;
}

export async function enviStep(): Promise<boolean> {
  console.log('An EnVI training step with the paper’s settings, float32');
  const ratio = await ratioAt(FURNACE_ROWS);
  await ratioAt(LONGEST_ROWS);
  return ratio >= REQUIRED_RATIO;
}
