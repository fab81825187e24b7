// The latest labellings, picked with probability softmax(validation accuracy / temperature).
import type { HostRandom, Resumable } from '../../../engine';
import { accuracy } from '../../../tasks/node-classification/scores';
import type { Labels } from '../../../tasks/node-classification/types';
import { drawIndex, tempered } from './sampler';

/** What a saved model holds of it. */
export type QueueState = Pick<PriorityQueue, 'scores' | 'chances'>;

export class PriorityQueue implements Resumable {
  /** The oldest first. */
  entries: { labels: Labels; score: number }[] = [];
  private readonly capacity: number;
  private readonly temperature: number;
  private readonly validation: Labels;

  constructor(capacity: number, temperature: number, validation: Labels) {
    this.capacity = capacity;
    this.temperature = temperature;
    this.validation = validation;
  }

  /** A full queue drops its oldest entry, however good. */
  push(labels: Labels): void {
    if (this.entries.push({ labels, score: accuracy(labels, this.validation) }) > this.capacity)
      this.entries.shift();
  }

  snapshot(): PriorityQueue['entries'] {
    return this.entries;
  }

  restore(entries: PriorityQueue['entries']): void {
    this.entries = entries;
  }

  get scores(): Float64Array {
    return Float64Array.from(this.entries, ({ score }) => score);
  }

  get chances(): Float64Array {
    return tempered(this.scores, this.temperature);
  }

  pick(random: HostRandom): Labels {
    return this.entries[drawIndex(this.chances, random)].labels;
  }
}
