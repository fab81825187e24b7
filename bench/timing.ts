import { median } from 'd3';

export const ROUNDS = 7;

/** Of all the process's threads. Unlike the wall clock, it stands still while other programs run. */
export function cpuMilliseconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** The median over several rounds, after two that let the engine optimise the code. */
export async function millisecondsPerStep(
  program: { run: (times: number) => Promise<void> },
  steps: number,
  now = (): number => performance.now(),
): Promise<number> {
  const times: number[] = [];
  for (let round = -2; round < ROUNDS; round++) {
    const started = now();
    await program.run(steps);
    if (round >= 0) times.push((now() - started) / steps);
  }
  return median(times) ?? NaN;
}

export function largestRelativeDifference(ours: readonly number[], theirs: readonly number[]): number {
  return Math.max(...ours.map((value, i) => Math.abs(value / theirs[i] - 1)));
}
