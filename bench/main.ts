// npm run bench: each figure is a ratio to a peer that does the same work in the same run.
import { dgmrfStep } from './dgmrf-step';
import { kalman } from './kalman';
import { page } from './page';
import { particleScaling } from './particles';

for (const benchmark of [dgmrfStep, kalman, particleScaling, page]) {
  if (await benchmark()) continue;
  console.error('  A target was missed.');
  process.exitCode = 1;
}
