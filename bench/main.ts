// npm run bench [-- NAME...]: each figure is a ratio to a peer that does the same work in the same run.
import { dgmrfFit } from './dgmrf-fit';
import { dgmrfStep } from './dgmrf-step';
import { enviStep } from './envi-step';
import { flowForecastStep } from './flow-forecast-step';
import { gcnEpoch } from './gcn-epoch';
import { gpuCounts } from './gpu/counts';
import { gpuSteps } from './gpu/steps';
import { kalman } from './kalman';
import { linkScaling } from './links';
import { matrixProduct } from './matmul';
import { million, millionBaselines, millionInPage } from './million';
import { page } from './page';
import { pfpf } from './pfpf';
import { reading } from './reading';
import { scale } from './scale';
import { stDgmrfStep } from './st-dgmrf-step';
import { streams } from './streams';
import { subgdiffStep } from './subgdiff-step';
import { threadGain } from './threads';

const BENCHMARKS = {
  dgmrf: dgmrfStep,
  matmul: matrixProduct,
  threads: threadGain,
  'dgmrf-fit': dgmrfFit,
  kalman,
  pfpf,
  reading,
  envi: enviStep,
  streams,
  gcn: gcnEpoch,
  links: linkScaling,
  scale,
  'st-dgmrf': stDgmrfStep,
  'flow-forecast': flowForecastStep,
  subgdiff: subgdiffStep,
  million,
  'million-baselines': millionBaselines,
  'million-page': millionInPage,
  page,
  'gpu-counts': gpuCounts,
  gpu: gpuSteps,
};
const asked = process.argv.slice(2);

for (const [name, benchmark] of Object.entries(BENCHMARKS)) {
  if ((asked.length > 0 && !asked.includes(name)) || (await benchmark())) continue;
  console.error('  A target was missed.');
  process.exitCode = 1;
}
