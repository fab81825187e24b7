import { availableParallelism } from 'node:os';
import { BackendError, wasmBackend } from '../engine';
import { openNodeGpu } from './gpu';
import { nodeThreads } from './threads';
import { nodeVerdicts } from './verdicts';

export async function deviceCommand(): Promise<void> {
  const { checkDevice, reportText } = await import('../kernels/device/report');
  using threads = nodeThreads();
  process.stderr.write('Checking this device…\n');
  const report = await checkDevice({
    gpu: await openNodeGpu(),
    cpu: wasmBackend('float32', threads),
    store: nodeVerdicts(),
    facts: { 'WebAssembly threads': `${threads.count}, on ${availableParallelism()} cores` },
  });
  process.stdout.write(`${reportText(report)}\n`);
  if (!report.conclusion?.isSound) throw new BackendError('This device failed a check.');
}
