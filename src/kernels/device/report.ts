// The whole check of a device, for the page and the command, and its report as text.
import { version } from '../../../package.json';
import type { Backend, WebGpuBackend } from '../../engine';
import type { Examination, Finding, Outcome } from './examine';
import { quirksOf, type Quirk } from './quirks';
import { failuresIn, judgeAfresh, objectionTo, type VerdictStore } from './verdict';

export interface Machine {
  /** Or the reason why there is none. */
  gpu: WebGpuBackend | string;
  cpu: Backend;
  store: VerdictStore;
  /** What only the host knows, such as its threads. */
  facts: Record<string, string>;
}

export interface DeviceReport extends Examination {
  facts: Record<string, string>;
  hasGpu: boolean;
  quirks: Quirk[];
  /** Once the check is over: whether every kernel passed in some variant, and what `auto` does here. */
  conclusion?: { isSound: boolean; text: string };
}

function factsOf({ gpu, store, facts }: Machine): Record<string, string> {
  const software = { Software: `Credence ${version}, ${store.runtime}` };
  if (typeof gpu === 'string') return { WebGPU: `none: ${gpu}`, ...facts, ...software };
  const mebibytes = Math.round(gpu.compute.largestArena / 2 ** 20);
  return {
    WebGPU: `${gpu.adapter}${gpu.isGpuHardware ? '' : ', in software'}`,
    'Largest run on WebGPU': `${mebibytes.toLocaleString('en-US')} MiB`,
    ...facts,
    ...software,
  };
}

function conclusionOf({ gpu }: Machine, found: Examination): DeviceReport['conclusion'] {
  const onCpu = [...found.families, ...found.traps].find(({ cpu }) => cpu?.fault);
  if (onCpu)
    return {
      isSound: false,
      text: `WebAssembly failed the check “${onCpu.title}”, so do not trust results from here.`,
    };
  if (typeof gpu === 'string')
    return { isSound: true, text: `Every check passed on the CPU. Runs use WebAssembly, because ${gpu}.` };
  const objection = objectionTo(failuresIn(found));
  if (objection)
    return { isSound: false, text: `Runs use WebAssembly unless you name WebGPU, because ${objection}.` };
  const spared = found.families.some((family) => family.gpu.some(({ fault }) => fault));
  const passed = spared ? 'A variant failed and is not used; its counterpart passed.' : 'Every check passed.';
  const choice = gpu.isGpuHardware
    ? 'Runs use the GPU, unless a short trial shows that the CPU is faster.'
    : 'WebGPU runs only in software here, so runs use WebAssembly unless you name WebGPU.';
  return { isSound: true, text: `${passed} ${choice}` };
}

export async function checkDevice(
  machine: Machine,
  onProgress?: (soFar: DeviceReport) => void,
): Promise<DeviceReport> {
  const { gpu, cpu, store } = machine;
  const { examine } = await import('./examine');
  const start = { facts: factsOf(machine), hasGpu: typeof gpu !== 'string', quirks: [] };
  const show = (soFar: Examination): void => onProgress?.({ ...start, ...soFar });
  const found =
    typeof gpu === 'string' ? await examine({ cpu }, show) : (await judgeAfresh(gpu, store, cpu, show)).found;
  const quirks = typeof gpu === 'string' ? [] : await quirksOf(gpu);
  return { ...start, ...found, quirks, conclusion: conclusionOf(machine, found) };
}

function describe({ fault, milliseconds, difference }: Outcome): string {
  return [
    fault ? `FAILED: ${fault}` : 'passed',
    ...(milliseconds === undefined ? [] : [`${Number(milliseconds.toPrecision(2))} ms`]),
    ...(difference === undefined ? [] : [`off by ${difference.toExponential(0)}`]),
  ].join(', ');
}

function linesOf({ title, cpu, gpu }: Finding): string[] {
  return [
    `  ${title}`,
    ...(cpu ? [`    wasm: ${describe(cpu)}`] : []),
    ...gpu.map((outcome) => {
      const variant = outcome.variant ? `, ${outcome.variant}${outcome.isChosen ? ' (in use)' : ''}` : '';
      return `    webgpu${variant}: ${describe(outcome)}`;
    }),
  ];
}

export function reportText({ conclusion, facts, families, traps, quirks }: DeviceReport): string {
  const unguarded = quirks.map(
    ({ expression, here, standard }) => `  ${expression}: ${here} (standard: ${standard})`,
  );
  return [
    [conclusion?.text ?? 'The check did not finish.'],
    Object.entries(facts).map(([name, value]) => `${name}: ${value}`),
    ['Kernels', ...families.flatMap(linesOf)],
    ['Traps', ...traps.flatMap(linesOf)],
    ...(quirks.length > 0 ? [['Without the guards', ...unguarded]] : []),
  ]
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}
