import { BackendError, DeviceLost } from '../backend';
import { Modules } from './modules';

// The numbers behind GPUBufferUsage and its kin, which are not globals outside a browser.
export const USAGE = { mapRead: 1, copySource: 4, copyDestination: 8, uniform: 64, storage: 128 };
export const MAP_READ = 1;
const COMPUTE_STAGE = 4;

/** A WebGPU device with its compiled shaders. Every shader has the same bindings: the arena, and its launches in two forms. */
export class ComputeDevice {
  readonly device: GPUDevice;
  readonly bindings: GPUBindGroupLayout;
  readonly modules = new Modules();
  private readonly layout: GPUPipelineLayout;
  private readonly pipelines = new Map<string, Promise<GPUComputePipeline>>();
  private lostBecause: string | undefined;

  constructor(device: GPUDevice) {
    this.device = device;
    this.bindings = device.createBindGroupLayout({
      entries: [
        { binding: 0, visibility: COMPUTE_STAGE, buffer: { type: 'read-only-storage' } },
        { binding: 1, visibility: COMPUTE_STAGE, buffer: { type: 'storage' } },
        { binding: 2, visibility: COMPUTE_STAGE, buffer: { type: 'uniform' } },
      ],
    });
    this.layout = device.createPipelineLayout({ bindGroupLayouts: [this.bindings] });
    void device.lost.then(({ message, reason }) => (this.lostBecause = message || reason));
  }

  get isLost(): boolean {
    return this.lostBecause !== undefined;
  }

  /** In bytes. */
  get largestArena(): number {
    const { maxStorageBufferBindingSize, maxBufferSize } = this.device.limits;
    return Math.min(maxStorageBufferBindingSize, maxBufferSize);
  }

  get pipelineCount(): number {
    return this.pipelines.size;
  }

  pipeline(shader: string): Promise<GPUComputePipeline> {
    const pipeline = this.pipelines.get(shader) ?? this.build(shader);
    this.pipelines.set(shader, pipeline);
    return pipeline;
  }

  /** Runs WebGPU calls, which report faults late or not at all, and throws if they failed. */
  async checked<T>(calls: () => T): Promise<Awaited<T>> {
    this.device.pushErrorScope('out-of-memory');
    this.device.pushErrorScope('validation');
    const result = calls();
    const scopes = Promise.all([this.device.popErrorScope(), this.device.popErrorScope()]);
    const [outcome, errors] = await Promise.allSettled([result, scopes]);
    if (this.lostBecause !== undefined) {
      throw new DeviceLost(
        `The GPU device was lost (${this.lostBecause}). Run again, or choose the wasm back end.`,
      );
    }
    const [invalid, exhausted] = errors.status === 'fulfilled' ? errors.value : [];
    if (exhausted)
      throw new BackendError('The GPU ran out of memory. Use fewer samples, or the wasm back end.');
    if (invalid) throw new Error(`WebGPU refused a call: ${invalid.message}`);
    if (outcome.status === 'rejected') throw outcome.reason;
    return outcome.value;
  }

  private build(shader: string): Promise<GPUComputePipeline> {
    return this.checked(() => {
      const module = this.device.createShaderModule({ code: shader });
      return this.device.createComputePipelineAsync({
        layout: this.layout,
        compute: { module, entryPoint: 'main' },
      });
    });
  }
}
