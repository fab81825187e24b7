import { InputError, quote } from '../data/errors';
import type { Task } from '../tasks/task';
import { geodiff, subgdiff } from './conformers/subgdiff';
import { arx } from './dynamics/arx';
import { envi } from './dynamics/envi';
import { ffvd } from './dynamics/ffvd';
import { laplaceGpssm } from './dynamics/laplace-gpssm';
import { tgpssm } from './dynamics/tgpssm';
import { mrGpssm } from './dynamics/mr-gpssm';
import { oenvi } from './dynamics/oenvi';
import { rfGpSsm } from './dynamics/rf-gp-ssm';
import { structural } from './dynamics/structural';
import { svmc } from './dynamics/svmc';
import { bootstrap } from './filtering/bootstrap';
import { edh } from './filtering/edh';
import { ekf } from './filtering/ekf';
import { ekfGmm } from './filtering/ekf-gmm';
import { enkf } from './filtering/enkf';
import { kalman } from './filtering/kalman';
import { ledh } from './filtering/ledh';
import { pfGmm } from './filtering/pf-gmm';
import { pfpf } from './filtering/pfpf';
import { pfpfGmm } from './filtering/pfpf-gmm';
import { smcmcFlow } from './filtering/smcmc-flow';
import { svmcFilter } from './filtering/svmc-filter';
import { ukf } from './filtering/ukf';
import { adamicAdar } from './link-prediction/adamic-adar';
import { bvgae } from './link-prediction/bvgae';
import { sigVae } from './link-prediction/sig-vae';
import { gcgp } from './link-prediction/gcgp';
import { vgae } from './link-prediction/vgae';
import type { Method } from './method';
import { descriptorRidge } from './molecule-property/descriptor-ridge';
import { subgdiffProperty } from './molecule-property/subgdiff-property';
import { flowForecast } from './network-forecast/flow-forecast';
import { persistence } from './network-forecast/persistence';
import { sparseGraphLearning } from './network-forecast/sparse-graph-learning';
import { bgcnCopy, bgcnMmsbm, bgcnNp } from './node-classification/bgcn';
import { dpmSnc } from './node-classification/dpm-snc';
import { gdc } from './node-classification/gdc';
import { labelSpreading } from './node-classification/label-spreading';
import { appnp, gat, gcn, graphsage, mlp } from './node-classification/networks';
import { nmm } from './node-classification/nmm';
import { redisc } from './node-classification/redisc';
import { graphDgmrf } from './node-regression/graph-dgmrf';
import { igmrf } from './node-regression/igmrf';
import { labelPropagation } from './node-regression/label-propagation';
import { bayrel } from './relations/bayrel';
import { morel } from './relations/morel';
import { spearman } from './relations/spearman';
import { interpolation } from './space-time/interpolation';
import { stDgmrf } from './space-time/st-dgmrf';
import { stVgp } from './space-time/st-vgp';

const registered: Method[] = [
  graphDgmrf,
  labelPropagation,
  igmrf,
  kalman,
  ekf,
  ukf,
  enkf,
  bootstrap,
  edh,
  ledh,
  pfpf,
  ekfGmm,
  pfGmm,
  pfpfGmm,
  smcmcFlow,
  svmcFilter,
  structural,
  arx,
  envi,
  tgpssm,
  ffvd,
  laplaceGpssm,
  mrGpssm,
  oenvi,
  svmc,
  rfGpSsm,
  dpmSnc,
  redisc,
  nmm,
  gdc,
  bgcnMmsbm,
  bgcnNp,
  bgcnCopy,
  gcn,
  gat,
  graphsage,
  appnp,
  mlp,
  labelSpreading,
  gcgp,
  sigVae,
  bvgae,
  vgae,
  adamicAdar,
  morel,
  bayrel,
  spearman,
  stDgmrf,
  stVgp,
  interpolation,
  flowForecast,
  sparseGraphLearning,
  persistence,
  subgdiff,
  geodiff,
  subgdiffProperty,
  descriptorRidge,
];

export const methods: readonly Method[] = registered;

export function register(method: Method): Method {
  if (methods.some(({ id }) => id === method.id))
    throw new InputError(`There is a method ${quote(method.id)} already`);
  registered.push(method);
  return method;
}

export const tasks: readonly Task[] = [...new Set(methods.map(({ task }) => task))];

export function methodById(id: string): Method {
  const method = methods.find((candidate) => candidate.id === id);
  if (method) return method;
  throw new InputError(
    `There is no method ${quote(id)}; choose one of ${methods.map((known) => known.id).join(', ')}`,
  );
}

export function onlineMethods(): string[] {
  return methods.filter(({ isOnline }) => isOnline).map(({ id }) => id);
}
