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

/** A time means nothing unless both sides compute the same. */
export function assertAgreement(ours: readonly number[], theirs: readonly number[]): void {
  const difference = largestRelativeDifference(ours, theirs);
  if (!(difference < 1e-2)) throw new Error(`The two sides differ by ${difference}`);
}

/** The median milliseconds of each job. They take turns, so that a change in the machine's speed falls on all alike. */
export async function inTurns(jobs: readonly (() => Promise<unknown>)[], repeats: number): Promise<number[]> {
  const times = jobs.map((): number[] => []);
  for (let round = -2; round < ROUNDS; round++) {
    for (const [i, job] of jobs.entries()) {
      const started = performance.now();
      for (let done = 0; done < repeats; done++) await job();
      if (round >= 0) times[i].push((performance.now() - started) / repeats);
    }
  }
  return times.map((all) => median(all) ?? NaN);
}
