/** The methods whose fit offers a `network`, which can be said before they train. docs/onnx.md gives the reason for each other one. */
export const EXPORTED: ReadonlySet<string> = new Set([
  ...'gcn gat graphsage appnp mlp gdc bgcn-mmsbm bgcn-np bgcn-copy nmm redisc dpm-snc'.split(' '),
  ...'vgae bvgae sig-vae subgdiff geodiff subgdiff-property flow-forecast sparse-graph-learning'.split(' '),
  ...'envi tgpssm ffvd laplace-gpssm mr-gpssm oenvi svmc rf-gp-ssm'.split(' '),
]);
