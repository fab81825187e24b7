import { existsSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { openWebGpu, type WebGpuBackend } from '../engine';
import { findSoftwareDriver } from './chromium';

const RTLD_NODELETE = 0x1000;
const NAP_MILLISECONDS = 0.2;

// Dawn crashes if its instance is collected while a device lives.
const instances: GPU[] = [];

/** Offers Chromium's software driver beside the system's drivers, so a real GPU still comes first. */
function addSoftwareDriver(): void {
  const driver = findSoftwareDriver();
  if (!driver || process.platform !== 'linux') return;
  process.env.VK_ADD_DRIVER_FILES ??= driver;
  // Servers often lack the Vulkan loader. Once Chromium's copy is in the process, Dawn finds it by name.
  try {
    process.dlopen(
      { exports: {} },
      join(dirname(driver), 'libvulkan.so.1'),
      constants.dlopen.RTLD_LAZY | RTLD_NODELETE,
    );
  } catch {
    // Node reports that the library is no add-on, but leaves it loaded.
  }
}

/**
 * Dawn waits for the device by spinning the event loop, which starves a software adapter of a core.
 * A short sleep in each turn gives it back. It does not keep the process alive, or wake an idle one.
 */
function napEachTurn(never = new Int32Array(new SharedArrayBuffer(4))): void {
  Atomics.wait(never, 0, 0, NAP_MILLISECONDS);
  setImmediate(napEachTurn, never).unref();
}

/** Spares a Linux server the start of Dawn, and the warnings that it prints when it finds nothing. */
export function mayHaveGpuHardware(): boolean {
  return (
    process.platform !== 'linux' ||
    ['/dev/dri', '/dev/nvidiactl', '/dev/dxg'].some((device) => existsSync(device))
  );
}

/** Dawn's counterpart of `navigator.gpu`. */
export async function nodeGpu(): Promise<GPU | undefined> {
  const dawn = await import('webgpu').catch(() => undefined);
  if (!dawn) return undefined;
  addSoftwareDriver();
  const gpu = dawn.create([]);
  if (instances.push(gpu) === 1) napEachTurn();
  return gpu;
}

/** WebGPU in Node, or the reason why there is none. */
export async function openNodeGpu(): Promise<WebGpuBackend | string> {
  const gpu = await nodeGpu();
  if (!gpu) return 'the optional package "webgpu" is not installed or does not load on this system';
  return (await openWebGpu(gpu)) ?? 'no WebGPU adapter was found (install Chromium for a software one)';
}
