import type { Tensor } from '../tensor';

export interface NetworkInput {
  /** Typical values, which also fix the shape. */
  example: Tensor;
  meaning: string;
  /** The file takes it as int64. */
  isWhole?: boolean;
}

/** A trained function that can leave Credence as an ONNX file. Its parameters are constants of its trace. */
export interface Network<Name extends string = string> {
  /** The file's name, without .onnx. */
  name: string;
  description: string;
  inputs: Record<Name, NetworkInput>;
  /** What each output means. */
  outputs: Record<string, string>;
  /** An input without values is left out of the file, and so is such an output. */
  forward(inputs: Record<Name, Tensor>): Record<string, Tensor>;
  /** Such as the names along an axis. Each is stored as JSON. */
  metadata?: Record<string, unknown>;
  /** The file computes in float64, between inputs and outputs of float32. */
  isPrecise?: boolean;
}

/** A network cannot be written as ONNX. The message is written for the user. */
export class ExportError extends Error {
  override name = 'ExportError';
}

/** Checks `forward` against the names of the inputs. */
export function network<Name extends string>(given: Network<Name>): Network {
  return given;
}
