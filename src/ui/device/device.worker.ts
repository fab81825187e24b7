import { expose } from 'comlink';
import { wasmBackend } from '../../engine';
import { checkDevice, reportText, type DeviceReport } from '../../kernels/device/report';
import { browserVerdicts, openBrowserGpu } from '../worker/gpu';
import { browserThreads } from '../worker/threads';

async function check(show: (soFar: DeviceReport) => void): Promise<{ report: DeviceReport; text: string }> {
  using threads = browserThreads();
  const facts = {
    'WebAssembly threads': `${threads.count}, on ${navigator.hardwareConcurrency} cores`,
    'Cross-origin isolated': crossOriginIsolated
      ? 'yes'
      : 'no, so WebAssembly cannot use more than one thread',
  };
  const report = await checkDevice(
    { gpu: await openBrowserGpu(), cpu: wasmBackend('float32', threads), store: browserVerdicts, facts },
    show,
  );
  return { report, text: reportText(report) };
}

export type DeviceWorker = typeof check;

expose(check);
