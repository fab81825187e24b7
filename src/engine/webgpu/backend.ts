import { assertFits, type Backend, type Executable } from '../backend';
import type { Plan } from '../plan/plan';
import { arrange } from './arrange';
import { ComputeDevice } from './device';
import { loadPlan } from './executable';
import { HARDWARE_TUNING, SOFTWARE_TUNING, type Tuning } from './tuning';

export class WebGpuBackend implements Backend {
  readonly name = 'webgpu';
  readonly precision = 'float32';
  readonly highestPrecision = 'float32';
  readonly device: string;
  readonly isGpuHardware: boolean;
  readonly compute: ComputeDevice;
  /** All that the adapter says of itself. */
  readonly adapter: string;
  /** The variants of plans that are loaded from now on. */
  tuning: Tuning;
  /** How many shader dispatches have been submitted. */
  dispatches = 0;

  constructor(device: GPUDevice, info: GPUAdapterInfo) {
    const label = [info.vendor, info.architecture, info.description].filter(Boolean).join(' ');
    this.isGpuHardware =
      !info.isFallbackAdapter && !/swiftshader|llvmpipe|lavapipe|warp|basic render/i.test(label);
    const name = [info.vendor, info.architecture].filter(Boolean).join(' ') || 'unnamed adapter';
    this.device = this.isGpuHardware ? name : `${name}, in software`;
    this.adapter = [label, info.device].filter(Boolean).join(' ') || name;
    this.tuning = this.isGpuHardware ? HARDWARE_TUNING : SOFTWARE_TUNING;
    this.compute = new ComputeDevice(device);
  }

  async load(plan: Plan): Promise<Executable> {
    const limit = this.compute.largestArena - 4;
    const arranged = arrange(plan, this.tuning, this.compute.modules, limit);
    assertFits({ ...plan, bytes: arranged.bytes }, limit, 'Use fewer samples, or the wasm back end.');
    return loadPlan(this.compute, arranged, this.tuning, (count) => (this.dispatches += count));
  }
}

/** Opens the system's adapter, or gives `undefined` where there is none. */
export async function openWebGpu(gpu: GPU | undefined): Promise<WebGpuBackend | undefined> {
  const adapter = await gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) return undefined;
  const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: { maxStorageBufferBindingSize, maxBufferSize },
  });
  return new WebGpuBackend(device, adapter.info);
}
