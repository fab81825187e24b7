import { evaluate } from '../compile';
import { placeholder, type Tensor } from '../tensor';
import { wasmBackend } from '../wasm/backend';
import { assertExportable, type OnnxNetwork } from './network';
import { encodeModel, type ValueProto } from './proto';
import { GraphWriter } from './writer';

interface Described extends ValueProto {
  shape: number[];
  meaning: string;
}

export interface OnnxFile {
  bytes: Uint8Array<ArrayBuffer>;
  inputs: Described[];
  outputs: Described[];
}

/** Traces the network and writes that trace. Its constant parts are computed now, in float64. */
export async function exportNetwork(network: OnnxNetwork, title = 'network'): Promise<OnnxFile> {
  const precision = network.isPrecise ? 'float64' : 'float32';
  const graph = new GraphWriter(precision);
  const given: Record<string, Tensor> = {};
  const inputs: Described[] = [];
  for (const [name, { example, meaning, isWhole }] of Object.entries(network.inputs)) {
    assertExportable(name, example.size);
    given[name] = example.size > 0 ? placeholder(example) : example;
    if (example.size === 0) continue;
    const type = isWhole ? 'int64' : 'float32';
    inputs.push({ name, type, shape: [...example.shape], meaning });
    graph.bind(given[name], type === precision ? name : graph.cast(name, precision));
  }

  const results = Object.entries(network.forward(given)).filter(([, { size }]) => size > 0);
  for (const [name, result] of results) assertExportable(name, result.size);
  const outputs = graph.write(results.map(([, result]) => result)).map((value, i): Described => {
    const [name, { shape }] = results[i];
    const narrow = network.isPrecise ? graph.cast(value, 'float32') : value;
    graph.nodes.push({ type: 'Identity', inputs: [narrow], outputs: [name] });
    return { name, type: 'float32', shape: [...shape], meaning: network.outputs[name] };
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
    { name: title, inputs, outputs, nodes: graph.nodes, constants: [...graph.constants, ...folded] },
    network.description,
    Object.fromEntries(metadata),
  );
  return { bytes, inputs, outputs };
}
