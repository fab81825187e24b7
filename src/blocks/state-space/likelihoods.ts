// What parameters are learned from.
import type { StateSpaceModel } from '../../data/model/model';
import {
  add,
  addAll,
  broadcastTo,
  concat,
  less,
  log,
  mapTree,
  matmul,
  mul,
  reshape,
  scan,
  slice,
  sub,
  sum,
  transpose,
  unstack,
  where,
  type Tensor,
} from '../../engine';
import {
  cholesky,
  choleskySolve,
  diagonalMatrix,
  diagonalOf,
  maskedCovariance,
  sandwich,
  type LinearModel,
  type Readings,
  type Smoothed,
} from '../../kernels';
import { overStates } from './equations';
import { condition, type Gaussian, type Update } from './gaussian';
import { gaussianTensors, noiseTensors } from './linearisation';
import { countVariance } from './noise';

/** The log-likelihood by the extended Kalman filter, with each noise matched by its moments. */
export function extendedLogLikelihood(
  model: StateSpaceModel,
  inputs: Tensor,
  { y, mask }: Readings,
  parameters: Tensor,
): Tensor {
  const [g, h] = [model.transition, model.observation].map((equations) => overStates(model, equations));
  const [process, measurement] = [model.process, model.measurement].map((noise) =>
    noiseTensors(model, noise, parameters),
  );
  const [count, p] = y.shape;
  const rows = {
    given: concat([inputs, broadcastTo(parameters, [count, parameters.size])], 1),
    z: reshape(y, [count, p]),
    seen: reshape(mask, [count, p]),
  };

  const observe = (prior: Gaussian, { given, z, seen }: typeof rows): Update => {
    const expected = h.apply(prior.mean, given);
    const R =
      model.measurement.kind === 'poisson' ? diagonalMatrix(countVariance(expected)) : measurement.cov;
    return condition(prior, h.jacobian(prior.mean, given), R, sub(z, add(expected, measurement.mean)), seen);
  };
  const first = observe(
    gaussianTensors(model, model.initial, parameters),
    mapTree(rows, (values) => unstack(slice(values, 0, 1))[0]),
  );
  const later = scan(
    ({ mean, cov }, row) => {
      const prior = {
        mean: add(g.apply(mean, row.given), process.mean),
        cov: add(sandwich(g.jacobian(mean, row.given), cov), process.cov),
      };
      const { posterior, logLikelihood } = observe(prior, row);
      return { carry: posterior, output: logLikelihood };
    },
    first.posterior,
    mapTree(rows, (values) => slice(values, 1, count)),
  );
  return add(first.logLikelihood, sum(later.outputs));
}

/** Σ E[log N(e; 0, cov)] up to a constant, given each E[e eᵀ]. Directions without variance are left out. */
function expectedLogDensity(secondMoments: Tensor, cov: Tensor): Tensor {
  const L = cholesky(cov);
  const sd = diagonalOf(L);
  const logDets = mul(log(where(less(0, sd), sd, 1)), 2);
  return mul(sum(add(diagonalOf(choleskySolve(L, secondMoments)), logDets)), -0.5);
}

/** What EM maximises: the expected log density of the states and the observed entries, for one series. */
export function expectedLogJoint(
  { A, b, Q, H, d, R, m1, P1 }: LinearModel,
  { y, mask }: Readings,
  smoothed: Smoothed,
): Tensor {
  const { mean, cov, cross } = mapTree(smoothed, (values) => reshape(values, values.shape.slice(1)));
  const [count] = mean.shape;
  const outer = (e: Tensor): Tensor => matmul(e, transpose(e));
  const earlier = (x: Tensor): Tensor => slice(x, 0, count - 1);
  const later = (x: Tensor): Tensor =>
    x.shape.length === 3 && x.shape[0] === count ? slice(x, 1, count) : x;

  const coupling = matmul(earlier(cross), transpose(later(A)));
  const step = sub(later(mean), add(matmul(later(A), earlier(mean)), later(b)));
  const steps = sub(
    addAll(outer(step), later(cov), sandwich(later(A), earlier(cov))),
    add(coupling, transpose(coupling)),
  );
  const seenH = where(mask, H, 0);
  const misfits = add(outer(where(mask, sub(y, add(matmul(H, mean), d)), 0)), sandwich(seenH, cov));
  const start = add(outer(sub(slice(mean, 0, 1), m1)), slice(cov, 0, 1));
  return addAll(
    expectedLogDensity(start, P1),
    expectedLogDensity(steps, later(Q)),
    expectedLogDensity(misfits, maskedCovariance(R, mask)),
  );
}
