// Which states of a running chain are kept.
import type { Resumable, Values } from '../../../engine';
import type { FfvdSettings } from '.';
import { burnInRounds, type Sample } from './chain';

const RECENT_SAMPLES = 12;
const MOST_ROUNDS_PER_REPORT = 10;
/** In log density for each row. A sound chain of 20 rows wanders by about half of this. */
const RUNAWAY_FALL = 2;

/** The log density at each report, from the first round. */
export type History = readonly { round: number; logDensity: number }[];

export class ChainRecord implements Resumable {
  /** Evenly spaced, from after burn-in. */
  readonly kept: Values<Sample>[] = [];
  readonly history: History[number][] = [];
  readonly roundsPerReport: number;
  private readonly burnIn: number;
  private readonly stride: number;
  private recent: Values<Sample>[] = [];

  constructor(settings: FfvdSettings) {
    this.burnIn = burnInRounds(settings);
    const least = Math.ceil((settings.steps - this.burnIn) / settings.samples);
    const reports = Math.ceil(least / MOST_ROUNDS_PER_REPORT);
    this.roundsPerReport = Math.ceil(least / reports);
    this.stride = reports * this.roundsPerReport;
  }

  snapshot(): unknown {
    const { kept, history, recent } = this;
    return { kept, history, recent };
  }

  restore(snapshot: object): void {
    Object.assign(this, snapshot);
  }

  add(sample: Values<Sample>): void {
    const [round] = sample.round;
    this.history.push({ round, logDensity: sample.objective[0] });
    this.recent = [...this.recent.slice(1 - RECENT_SAMPLES), sample];
    if (round > this.burnIn && round % this.stride === 0) this.kept.push(sample);
  }

  /** A chain runs away for some rounds before it counts as diverged. Those are no samples. */
  dropRunaway(): void {
    const densities = this.samples.map(({ objective }) => objective[0]);
    const usual = densities.toSorted((a, b) => a - b)[densities.length >> 1];
    const sound = densities.findLastIndex((density) => density >= usual - RUNAWAY_FALL) + 1;
    (this.kept.length > 0 ? this.kept : this.recent).splice(sound);
  }

  /** What to predict with. Until some are kept, the latest states stand in. */
  get samples(): Values<Sample>[] {
    return this.kept.length > 0 ? [...this.kept] : this.recent;
  }
}
