import { evaluate } from '../compile';
import { placeholder, type Tensor } from '../tensor';
import { wasmBackend } from '../wasm/backend';
import { ExportError, type Network } from './network';
import { encodeModel, type ValueProto } from './proto';
import { GraphWriter } from './writer';

/** Of one input or output. The check holds several copies of each. */
const MOST_NUMBERS = 2 ** 25;

export interface OnnxFile {
  bytes: Uint8Array;
  inputs: ValueProto[];
  outputs: ValueProto[];
}

function assertSmall(name: string, { size }: Tensor): void {
  if (size <= MOST_NUMBERS) return;
  const [has, most] = [size, MOST_NUMBERS].map((count) => count.toLocaleString('en-US'));
  throw new ExportError(`"${name}" would hold ${has} numbers, and the limit is ${most}`);
}

/** Traces the network and writes that trace. Its constant parts are computed now, in float64. */
export async function exportNetwork(network: Network): Promise<OnnxFile> {
  const precision = network.isPrecise ? 'float64' : 'float32';
  const graph = new GraphWriter(precision);
  const given: Record<string, Tensor> = {};
  const inputs: ValueProto[] = [];
  for (const [name, { example, meaning, isWhole }] of Object.entries(network.inputs)) {
    assertSmall(name, example);
    given[name] = example.size > 0 ? placeholder(example) : example;
    if (example.size === 0) continue;
    const type = isWhole ? 'int64' : 'float32';
    inputs.push({ name, type, shape: example.shape, meaning });
    graph.bind(given[name], type === precision ? name : graph.cast(name, precision));
  }

  const results = Object.entries(network.forward(given)).filter(([, { size }]) => size > 0);
  for (const [name, result] of results) assertSmall(name, result);
  const outputs = graph.write(results.map(([, result]) => result)).map((value, i): ValueProto => {
    const [name, { shape }] = results[i];
    const narrow = network.isPrecise ? graph.cast(value, 'float32') : value;
    graph.nodes.push({ type: 'Identity', inputs: [narrow], outputs: [name] });
    return { name, type: 'float32', shape, meaning: network.outputs[name] };
  });

  const values = await evaluate(wasmBackend('float64'), [...graph.folded.keys()]);
  const folded = [...graph.folded].map(([tensor, name], i) => ({
    name,
    type: graph.typeOf(tensor),
    shape: tensor.shape,
    values: values[i],
  }));
  const metadata = Object.entries(network.metadata ?? {}).map(
    ([key, value]) => [key, JSON.stringify(value)] as const,
  );
  const bytes = encodeModel(
    { name: network.name, inputs, outputs, nodes: graph.nodes, constants: [...graph.constants, ...folded] },
    network.description,
    Object.fromEntries(metadata),
  );
  return { bytes, inputs, outputs };
}
