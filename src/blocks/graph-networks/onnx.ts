// Graph networks as ONNX files. The graph is part of the file, and the features are its input.
import type { Features } from '../../data/network/features';
import {
  add,
  assertExportable,
  div,
  equal,
  mul,
  onnxNetwork,
  sum,
  tensor,
  where,
  type OnnxDefinition,
  type OnnxNetwork,
  type Tensor,
} from '../../engine';
import { denseFeatures } from './inputs';

interface OverGraph<Name extends string> extends Omit<OnnxDefinition<Name>, 'forward'> {
  features: Features;
  scaling: 'rows' | 'none';
  /** `x` is what `featureMatrix` gives, but dense. */
  forward: (x: Tensor, inputs: Record<Name, Tensor>, key: Tensor) => Record<string, Tensor>;
}

function scaledByRow(x: Tensor, { isCount }: Features): Tensor {
  const totals = sum(mul(x, tensor(isCount)), 1, { keepAxis: true });
  return where(tensor(isCount), div(x, add(totals, equal(totals, 0))), x);
}

export function graphOnnx<Name extends string>({
  features,
  scaling,
  forward,
  ...rest
}: OverGraph<Name>): OnnxNetwork {
  const hasFeatures = features.names.length > 0;
  const size = features.rowStart.length - 1;
  assertExportable('features', size * (features.names.length || size));
  const meaning = hasFeatures
    ? 'For each node, the features, as the metadata’s codings make them from your table.'
    : 'The identity, since the nodes have no features.';
  return onnxNetwork<Name | 'features'>({
    ...rest,
    inputs: { features: { example: denseFeatures(features), meaning }, ...rest.inputs },
    metadata: { features: features.names, codings: features.codings, ...rest.metadata },
    forward: (inputs, key) =>
      forward(
        hasFeatures && scaling === 'rows' ? scaledByRow(inputs.features, features) : inputs.features,
        inputs,
        key,
      ),
  });
}
