import 'virtual:own-methods';
import { expose } from 'comlink';
import type { DownloadOptions } from '../../data/catalog/download';
import type { LabelledNodes } from '../../data/network/labelled-nodes';
import type { LinkedNodes } from '../../data/network/linked-nodes';
import type { Sensors } from '../../data/sensors/sensors';
import type { CompareCell, DataCell, RunCell } from '../../notebook/document';
import { compare } from '../../notebook/compare';
import type { Host } from '../../notebook/host';
import { exportableOf, onnxOf, type OnnxExport } from '../../notebook/onnx';
import type { Run } from '../../notebook/run';
import type { ConformerModel, Conformers, MoleculeLook } from '../../tasks/conformers/types';
import type { FilterModel, FormTrial, Surface } from '../../tasks/filtering/types';
import type { CloserLook, LinkModel } from '../../tasks/link-prediction/types';
import type { ForecastLook, ForecastModel } from '../../tasks/network-forecast/types';
import type { ClassModel, Labels } from '../../tasks/node-classification/types';
import type { Picture } from '../../tasks/pictures';
import type { NodeModel } from '../../tasks/node-regression/types';
import type { TaskTypes } from '../../tasks/task';
import type { FileContents } from '../../notebook/files';
import { browserCheckpoints, deleteCheckpoints } from '../storage/checkpoints';
import { browserHost } from './host';
import { signatureOf } from './launch';
import { failure, LiveRun } from './live-run';
import type { RunState } from './run-state';
import { browserThreads } from './threads';

let live: LiveRun | undefined;

async function runComparison(
  data: DataCell,
  cell: CompareCell,
  host: Host,
  publish: (change: Partial<RunState>) => void,
): Promise<void> {
  const steps = cell.entries.length * cell.seeds;
  const started = performance.now();
  try {
    publish({ status: 'training', progress: { phase: 'Comparing', step: 0, steps } });
    for await (const comparison of compare(cell, data, host)) {
      const step = comparison.reduce(
        (total, { runs, refusal }) => total + (refusal ? cell.seeds : runs.length),
        0,
      );
      publish({
        comparison,
        progress: {
          phase: 'Comparing',
          step,
          steps,
          secondsLeft: (((performance.now() - started) / 1000) * (steps - step)) / step,
        },
      });
    }
    publish({ status: 'done' });
  } catch (error) {
    publish(failure(error));
  }
}

const api = {
  start(
    data: DataCell,
    cell: RunCell | CompareCell,
    files: FileContents | undefined,
    send: (change: Partial<RunState>) => Promise<void>,
  ): void {
    const publish = (change: Partial<RunState>): void => void send(change);
    const unread = new Map(files);
    const onDownload: DownloadOptions['onProgress'] = ({ name, bytes }, done) =>
      publish({
        progress: done < bytes ? { phase: `Downloading ${name}`, step: done, steps: bytes } : undefined,
      });
    const host = { ...browserHost(unread, onDownload), threads: browserThreads() };
    if (cell.type === 'compare') return void runComparison(data, cell, host, publish);
    const signature = signatureOf({ data, cell });
    live = new LiveRun((change) => {
      // A run reads its files once, and they may be large.
      if (change.data) unread.clear();
      if (change.canBeSaved !== undefined) void deleteCheckpoints((other) => other === signature);
      return send(change);
    });
    void live.start(data, cell, { ...host, checkpoints: browserCheckpoints(signature) });
  },
  /** The name of a lock that it holds for life; none where the browser refuses locks. */
  holdLock: (): Promise<string | undefined> =>
    new Promise<string>((resolve, reject) => {
      const name = crypto.randomUUID();
      navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
    }).catch(() => undefined),
  savedModel: async (): Promise<Uint8Array<ArrayBuffer> | undefined> => live?.ask((run) => run.save()),
  pause: (): void => live?.allow(0),
  step: (): void => live?.allow(1),
  resume: (): void => live?.allow(Infinity),
  setSplit: (split: TaskTypes['split']): void => live?.setSplit(split),
  priorCorrelation: async (node: number): Promise<Float64Array | undefined> =>
    live?.ask(async (run) => (run.model as NodeModel | undefined)?.priorCorrelation?.(node)),
  examine: async (known: Labels, nodes: number[]): Promise<Picture[] | undefined> =>
    live?.ask(async ({ model, setup }) =>
      (model as ClassModel | undefined)?.examine?.(known, nodes, (setup.data as LabelledNodes).ids),
    ),
  linksOf: async (node: number): Promise<CloserLook | undefined> => {
    const { lookCloser } = await import('../../tasks/link-prediction/assess');
    return live?.ask(({ model, setup }) => lookCloser(setup.data as LinkedNodes, model as LinkModel, node));
  },
  forecastOf: async (origin: number, site: number): Promise<ForecastLook | undefined> => {
    const { lookCloser } = await import('../../tasks/network-forecast/assess');
    return live?.ask(({ model, setup }) =>
      lookCloser(setup.data as Sensors, model as ForecastModel, origin, site),
    );
  },
  /** By the method's title; or why the molecule cannot be sampled. */
  watchMolecule: async (
    subject: number | string,
    round: number,
  ): Promise<Record<string, MoleculeLook> | string | undefined> => {
    const { lookAt, moleculeFor } = await import('../../tasks/conformers/look');
    return live?.ask(async (run, baselines) => {
      const { data, split } = (run as Run<Conformers>).setup;
      const looks: Record<string, MoleculeLook> = {};
      try {
        const molecule = await moleculeFor(subject, data, split);
        for (const { setup, model } of [run, ...baselines])
          looks[setup.method.title] = await lookAt(molecule, model as ConformerModel, round);
      } catch (error) {
        return failure(error).error;
      }
      return looks;
    });
  },
  samples: async (count: number): Promise<Uint8Array<ArrayBuffer> | undefined> => {
    const arrays = await live?.ask((run) => run.sample(count));
    return arrays && (await import('../../data/formats/write-npz')).writeNpz(arrays);
  },
  onnx: async (): Promise<OnnxExport | undefined> => live?.ask((run) => onnxOf(exportableOf(run))),
  numerics: async (): Promise<FormTrial[] | undefined> =>
    live?.ask(async (run) => (run.model as FilterModel | undefined)?.numerics?.()),
  surface: async (): Promise<Surface | undefined> =>
    live?.ask(async (run) => (run.model as FilterModel | undefined)?.surface?.()),
};

export type RunWorker = typeof api;

expose(api);
