import { median } from 'd3';
import { readFiles } from '../scripts/reproduce/experiment';
import { invertibleFlowFilter } from '../src/blocks/state-space/invertible-flow';
import { compileModel } from '../src/blocks/state-space/row';
import { textFile } from '../src/data/source-file';
import { evaluate, normal, randomKey, split, uniform, wasmBackend } from '../src/engine';
import { geometricSteps } from '../src/kernels';
import { passOf, type RowValues } from '../src/methods/filtering/row-program';
import { filtering } from '../src/tasks/filtering';
import { runPython } from './python';
import { cpuMilliseconds } from './timing';

const PARTICLES = 500;
const SEED = 0;
const TARGET = 5;
/** In metres, on a field of 40. */
const LARGEST_DIFFERENCE = 1e-4;

type Tracked = { means: number[]; milliseconds: number };

const backend = wasmBackend('float64');

/** The filter's own draws at a row, from the keys that it uses for them. */
function noiseAt(
  { index }: RowValues,
  n: number,
): Promise<{ normals: Float64Array; uniforms: Float64Array }> {
  const [, , drawKey, resampleKey] = split(randomKey(SEED, `row ${index}`), 5);
  return evaluate(backend, {
    normals: normal(split(drawKey)[0], [PARTICLES, n]),
    uniforms: uniform(resampleKey, [PARTICLES]),
  });
}

/** PF-PF (LEDH) as published, beside NumPy on the same random numbers. Returns whether it met its target. */
export async function pfpf(): Promise<boolean> {
  const files = { model: textFile('acoustic', '{ "preset": "acoustic" }') };
  const data = await readFiles(filtering, files, SEED);
  const { model, inputs, readings } = filtering.problem(
    data,
    filtering.split(data, { split: { share: 0 }, seed: SEED }),
  );
  const rows = inputs.map((values, index) => ({ index, inputs: values, readings: readings[index] }));
  const [compiled, stepSizes, n] = [compileModel(model), geometricSteps(29, 1.2), model.states.length];

  const filter = invertibleFlowFilter(model, {
    particles: PARTICLES,
    stepSizes,
    isLocal: true,
    covariance: 'ekf',
  });
  const [means, times]: number[][] = [[], []];
  let started = cpuMilliseconds();
  for await (const { mean } of passOf(filter)({ backend, compiled, seed: SEED }, rows)) {
    times.push(cpuMilliseconds() - started);
    means.push(...mean);
    started = cpuMilliseconds();
  }
  const milliseconds = median(times) ?? NaN;

  const { version, forms } = runPython<{ version: string; forms: Record<string, Tracked> }>(
    'bench/pfpf.py',
    'numpy',
    {
      sensors: model.landmarks,
      Q: compiled.process.components[0].cov,
      variance: compiled.measurement.components[0].cov[0][0],
      mean0: compiled.initial.mean,
      P0: compiled.initial.cov,
      stepSizes,
      start: await evaluate(backend, normal(randomKey(SEED, 'start'), [PARTICLES, n])),
      rows: await Promise.all(rows.map(async (row) => ({ z: row.readings, ...(await noiseAt(row, n)) }))),
    },
  );

  console.log(
    `PF-PF (LEDH), acoustic tracking: a row of ${PARTICLES} particles, the median of ${rows.length} in CPU time, float64, one thread`,
  );
  const met = Object.entries(forms).map(([form, peer]) => {
    const ratio = peer.milliseconds / milliseconds;
    const difference = Math.max(...means.map((value, i) => Math.abs(value - peer.means[i])));
    console.log(
      `  wasm ${milliseconds.toFixed(1)} ms, NumPy ${version} in ${form} ${peer.milliseconds.toFixed(0)} ms: ${ratio.toFixed(1)} times as fast (target ${TARGET}); the tracks differ by ${difference.toExponential(0)}`,
    );
    return ratio >= TARGET && difference < LARGEST_DIFFERENCE;
  });
  return met.every(Boolean);
}
