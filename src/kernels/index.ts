export { lanczos, lanczosRule } from './logdet/lanczos';
export {
  logDet,
  logDetMethodFor,
  MOST_NODES_FOR_EIGENVALUES,
  seriesErrorBound,
  summariseSpectrum,
  type LogDetMethod,
  type Spectrum,
} from './logdet/logdet';
export { dgmrfLayer, type LayerScales } from './message-passing/dgmrf-layer';
export { SparsePattern, type SparseMatrix } from './message-passing/pattern';
export { entryProducts, sparseProduct, sparseTranspose } from './message-passing/sparse';
export { ConjugateGradients, type LinearSystem, type Solution } from './solvers/conjugate-gradients';
