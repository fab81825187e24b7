// The part of onnx.proto that we write, with its field numbers.
import { PbfWriter } from 'pbf';
import type { Shape } from '../shape';

const IR_VERSION = 8;
const OPSET = 18;

export const ELEMENT_TYPES = { float32: 1, int32: 6, int64: 7, float64: 11 };
export type ElementType = keyof typeof ELEMENT_TYPES;
const ATTRIBUTE_TYPES = { integer: 2, text: 3, graph: 5, integers: 7 };

export interface ValueProto {
  name: string;
  type: ElementType;
  /** A name stands for a length that the caller chooses. */
  shape: readonly (number | string)[];
  meaning?: string;
}

export interface TensorProto {
  name: string;
  type: ElementType;
  shape: Shape;
  values: ArrayLike<number>;
}

export interface NodeProto {
  type: string;
  inputs: readonly string[];
  outputs: readonly string[];
  attributes?: Record<string, number | string | readonly number[] | GraphProto>;
}

export interface GraphProto {
  name: string;
  inputs: readonly ValueProto[];
  outputs: readonly ValueProto[];
  nodes: readonly NodeProto[];
  constants?: readonly TensorProto[];
}

const ARRAYS: Record<ElementType, (values: ArrayLike<number>) => ArrayBufferView> = {
  float32: (values) => new Float32Array(values),
  float64: (values) => new Float64Array(values),
  int32: (values) => new Int32Array(values),
  int64: (values) => BigInt64Array.from(values, (value) => BigInt(value)),
};

function nest(out: PbfWriter, field: number, write: () => void): void {
  out.writeMessage(field, write, undefined);
}

function writeValue({ name, type, shape, meaning }: ValueProto, out: PbfWriter): void {
  const writeLength = (length: number | string): void =>
    typeof length === 'number' ? out.writeVarintField(1, length) : out.writeStringField(2, length);
  out.writeStringField(1, name);
  nest(out, 2, () =>
    nest(out, 1, () => {
      out.writeVarintField(1, ELEMENT_TYPES[type]);
      nest(out, 2, () => shape.forEach((length) => out.writeMessage(1, writeLength, length)));
    }),
  );
  if (meaning) out.writeStringField(3, meaning);
}

function writeTensor({ name, type, shape, values }: TensorProto, out: PbfWriter): void {
  for (const length of shape) out.writeVarintField(1, length);
  out.writeVarintField(2, ELEMENT_TYPES[type]);
  out.writeStringField(8, name);
  out.writeBytesField(9, new Uint8Array(ARRAYS[type](values).buffer));
}

function writeAttribute(
  [name, value]: [string, NonNullable<NodeProto['attributes']>[string]],
  out: PbfWriter,
): void {
  const ofType = (type: keyof typeof ATTRIBUTE_TYPES): void =>
    out.writeVarintField(20, ATTRIBUTE_TYPES[type]);
  out.writeStringField(1, name);
  if (typeof value === 'number') {
    out.writeVarintField(3, value);
    ofType('integer');
  } else if (typeof value === 'string') {
    out.writeStringField(4, value);
    ofType('text');
  } else if ('nodes' in value) {
    out.writeMessage(6, writeGraph, value);
    ofType('graph');
  } else {
    for (const item of value) out.writeVarintField(8, item);
    ofType('integers');
  }
}

function writeNode({ type, inputs, outputs, attributes = {} }: NodeProto, out: PbfWriter): void {
  for (const name of inputs) out.writeStringField(1, name);
  for (const name of outputs) out.writeStringField(2, name);
  out.writeStringField(4, type);
  for (const attribute of Object.entries(attributes)) out.writeMessage(5, writeAttribute, attribute);
}

function writeGraph({ name, inputs, outputs, nodes, constants = [] }: GraphProto, out: PbfWriter): void {
  for (const node of nodes) out.writeMessage(1, writeNode, node);
  out.writeStringField(2, name);
  for (const constant of constants) out.writeMessage(5, writeTensor, constant);
  for (const input of inputs) out.writeMessage(11, writeValue, input);
  for (const output of outputs) out.writeMessage(12, writeValue, output);
}

export function encodeModel(
  graph: GraphProto,
  description = '',
  metadata: Record<string, string> = {},
): Uint8Array<ArrayBuffer> {
  const out = new PbfWriter();
  out.writeVarintField(1, IR_VERSION);
  out.writeStringField(2, 'Credence');
  out.writeStringField(6, description);
  out.writeMessage(7, writeGraph, graph);
  nest(out, 8, () => out.writeVarintField(2, OPSET));
  for (const entry of Object.entries(metadata))
    nest(out, 14, () => entry.forEach((text, i) => out.writeStringField(i + 1, text)));
  return out.finish().slice();
}
