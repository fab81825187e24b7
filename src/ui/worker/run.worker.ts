import { expose } from 'comlink';
import type { DataCell, RunCell } from '../../notebook/document';
import type { FilterModel, FormTrial, Surface } from '../../tasks/filtering/types';
import type { NodeModel } from '../../tasks/node-regression/types';
import type { TaskTypes } from '../../tasks/task';
import { browserHost, type FileContents } from './host';
import { LiveRun } from './live-run';
import type { RunState } from './run-state';

let live: LiveRun | undefined;

const api = {
  start(
    data: DataCell,
    cell: RunCell,
    files: FileContents | undefined,
    publish: (change: Partial<RunState>) => void,
  ): void {
    live = new LiveRun(publish);
    void live.start(data, cell, browserHost(files));
  },
  pause: (): void => live?.allow(0),
  step: (): void => live?.allow(1),
  resume: (): void => live?.allow(Infinity),
  setSplit: (split: TaskTypes['split']): void => live?.setSplit(split),
  priorCorrelation: async (node: number): Promise<Float64Array | undefined> =>
    live?.ask(async (run) => (run.model as NodeModel | undefined)?.priorCorrelation?.(node)),
  numerics: async (): Promise<FormTrial[] | undefined> =>
    live?.ask(async (run) => (run.model as FilterModel | undefined)?.numerics?.()),
  surface: async (): Promise<Surface | undefined> =>
    live?.ask(async (run) => (run.model as FilterModel | undefined)?.surface?.()),
};

export type RunWorker = typeof api;

expose(api);
