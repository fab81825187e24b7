// A run's network as an ONNX file. None is handed out before onnxruntime-web has run it and agreed.
import { InputError } from '../data/errors';
import { BackendError, ExportError, type OnnxNetwork } from '../engine';
import type { Fitted } from '../methods/method';
import { EXPORTED } from '../methods/exported';
import type { Run } from './run';

export interface OnnxPort {
  name: string;
  type: string;
  shape: number[];
  meaning: string;
}

export interface OnnxExport {
  /** Such as gcn.onnx. */
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
  description: string;
  inputs: OnnxPort[];
  outputs: OnnxPort[];
  /** The inputs that it was checked on, as an npz file. */
  example: { name: string; bytes: Uint8Array<ArrayBuffer> };
  /** The largest difference from our own forward pass, as a share of an output's largest value where that is above 1. */
  difference: number;
}

/** It needs nothing that a run holds on its device. */
export interface Exportable extends Pick<Fitted<unknown>, 'network'> {
  method: string;
  metadata: Record<string, unknown>;
}

export function exportableOf({ setup: { method, settings, data }, network }: Run): Exportable {
  return { method: method.id, network, metadata: { settings, ...('ids' in data && { nodes: data.ids }) } };
}

export function assertExported(method: string): void {
  if (!EXPORTED.has(method))
    throw new InputError(
      `${method} has no network to export to ONNX. These do: ${[...EXPORTED].join(', ')}.`,
    );
}

async function checkedFile(name: string, network: OnnxNetwork): Promise<OnnxExport> {
  const { disagreement, examplesOf, TOLERANCE } = await import('../engine/onnx/agreement');
  const { exportNetwork } = await import('../engine/onnx/export');
  const { writeNpz } = await import('../data/formats/write-npz');
  const { bytes, inputs, outputs } = await exportNetwork(network, name);
  const examples = await examplesOf(network);
  const difference = await disagreement(network, bytes, examples);
  if (!(difference <= TOLERANCE))
    throw new ExportError(
      `in onnxruntime-web it differs from our own result by ${difference.toExponential(1)}, and the limit is ${TOLERANCE.toExponential()}`,
    );
  const arrays = inputs.map(({ name: input, shape, type }) => {
    const given = examples[input];
    const values =
      type === 'int64' ? BigInt64Array.from(given, (value) => BigInt(value)) : new Float32Array(given);
    return [input, { shape, values: [values] }];
  });
  const example = { name: `${name}-inputs.npz`, bytes: writeNpz(Object.fromEntries(arrays)) };
  return {
    name: `${name}.onnx`,
    bytes,
    description: network.description,
    inputs,
    outputs,
    example,
    difference,
  };
}

/** A refusal names the method and the cause. */
export async function onnxOf({ method, network: offered, metadata }: Exportable): Promise<OnnxExport> {
  assertExported(method);
  const { SessionError } = await import('../engine/onnx/session');
  try {
    const network = offered?.();
    if (!network) throw new ExportError('it has read too few rows to learn anything');
    return await checkedFile(method, { ...network, metadata: { method, ...metadata, ...network.metadata } });
  } catch (error) {
    if ([ExportError, SessionError, BackendError].some((kind) => error instanceof kind))
      throw new InputError(`${method} cannot be exported to ONNX: ${(error as Error).message}`);
    throw error;
  }
}

/** Beside the reports and not in them, so that a report stays plain data, which a worker can post. */
const exportables = new WeakMap<object, Exportable>();

export function withExport<Report extends object>(report: Report, run: Run): Report {
  exportables.set(report, exportableOf(run));
  return report;
}

/** The trained network of a report, once onnxruntime-web has agreed with it. */
export async function exportOnnx(report: { summary: { method: string } }): Promise<OnnxExport> {
  const exportable = exportables.get(report);
  if (!exportable) throw new InputError('exportOnnx takes the report that a run gave, and not a copy of it');
  return onnxOf(exportable);
}
