export { lanczos, lanczosRule, probesFor, type LanczosBands } from './logdet/lanczos';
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
export { emptySlot, slotProduct, slotValues, type GraphSlot } from './message-passing/graph-slot';
export {
  emptyGroups,
  groupValues,
  sumByRow,
  toItems,
  unsortedGroups,
  type Groups,
} from './message-passing/groups';
export { SparsePattern, type SparseMatrix } from './message-passing/pattern';
export { atColumns, atRows, columnSums, rowSums, segmentSoftmax } from './message-passing/segments';
export { entryProducts, sparseProduct, sparseTranspose } from './message-passing/sparse';
export { ConjugateGradients, type LinearSystem, type Solution } from './solvers/conjugate-gradients';
export {
  cholesky,
  choleskyLogDet,
  choleskySolve,
  lq,
  lu,
  qr,
  solve,
  triangularSolve,
} from './dense/factorisations';
export { squaredDistances } from './dense/distances';
export * from './dense/matrices';
export { prefixSum, resample, sumInto, take } from './dense/selection';
export { gpConditional } from './gp/conditional';
export { complement, fromNextTime, maskedCovariance, maskedLogDensity, sandwich } from './kalman/algebra';
export { kalmanFilter, kalmanSmoother } from './kalman/kalman';
export type { Filtered, LinearModel, Moments, Readings, Smoothed } from './kalman/model';
export { parallelFilter } from './kalman/parallel';
export { squareRootFilter } from './kalman/square-root';
export {
  endOf,
  geometricSteps,
  localFlow,
  sharedFlow,
  type AffineFlow,
  type FlowProblem,
} from './particle-flow/flow';
export { partialsOf, RowFunction } from './rows/row-function';
export { SolverOnCall } from './solvers/solver-on-call';
