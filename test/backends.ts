import { openNodeGpu } from '../src/cli/gpu';
import { wasmBackend } from '../src/engine';

export async function openGpu() {
  const opened = await openNodeGpu();
  if (typeof opened === 'string') throw new Error(`The tests need WebGPU: ${opened}`);
  return opened;
}

export const gpu = await openGpu();
export const float32 = wasmBackend('float32');
export const float64 = wasmBackend('float64');

export const backends = [
  { label: 'wasm float64', backend: float64, tolerance: 1e-11 },
  { label: 'wasm float32', backend: float32, tolerance: 2e-5 },
  { label: 'webgpu', backend: gpu, tolerance: 2e-5 },
];
