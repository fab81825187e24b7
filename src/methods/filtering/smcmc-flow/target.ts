// One row's target, p(x | u, m) p(z | x, n) ψ_m β_n with u uniform over the previous samples, and the
// joint proposal for it. Candidates are batched: u, m and n are indices [count], and x is [count, n].
import { predict, type Gaussian } from '../../../blocks/state-space/gaussian';
import { picked } from '../../../blocks/state-space/noise';
import type { Row } from '../../../blocks/state-space/row';
import { logSumExp } from '../../../blocks/weights';
import {
  add,
  addAll,
  broadcastTo,
  exp,
  floor,
  div,
  log,
  mean,
  mul,
  neg,
  permuteAxes,
  reshape,
  split,
  sub,
  uniform,
  type Tensor,
} from '../../../engine';
import { asColumns, asRows, cholesky, choleskyLogDet, localFlow, resample, take } from '../../../kernels';

export type Candidate = Record<'u' | 'm' | 'n' | 'x', Tensor>;

/** The previous samples, and the covariance of the extended Kalman filter that guides the flow. */
export type Past = { samples: Tensor; cov: Tensor };

export interface FlowChoice {
  flow: 'ledh' | 'edh' | 'none';
  stepSizes: number[];
  covariance: 'ekf' | 'process';
}

export interface Target {
  /** g(u) for every previous sample. */
  moved: Tensor;
  logProcess: (candidate: Candidate) => Tensor;
  logLikelihood: (candidate: Candidate) => Tensor;
  /** Draws candidates, each with its log W. */
  propose: (
    key: Tensor,
    count: number,
  ) => { proposals: Candidate & { logW: Tensor }; starts: Tensor; trail?: Tensor };
  /** log W of any state, by running the flow of its own (u, m, n) backward. */
  logWOf: (candidate: Candidate) => Tensor;
  /** The Kalman prediction for each process component. */
  predicted: Gaussian;
}

export function uniformIndex(key: Tensor, count: number, below: number): Tensor {
  return floor(mul(uniform(key, [count]), below));
}

export function targetOf(
  { samples, cov }: Past,
  { transition, sensor }: Row,
  { flow, stepSizes, covariance }: FlowChoice,
): Target {
  const [previous, size] = samples.shape;
  const [M, N] = [transition.noise.count, sensor.noise.count];
  const moved = transition.apply(samples);
  const predicted = predict(
    { mean: mean(samples, 0, { keepAxis: true }), cov: covariance === 'ekf' ? cov : undefined },
    transition,
  );

  // q(m, n | u) ∝ ψ_m N(a_m; a_m, Q_m) β_n p(z | a_m, n), with a_m = g(u) + τ_m.
  const logPrior = reshape(add(asColumns(log(transition.noise.weights)), log(sensor.noise.weights)), [M * N]);
  const centres = reshape(add(asRows(moved), transition.noise.means), [previous * M, size]);
  const fits = permuteAxes(reshape(sensor.logLikelihoods(centres), [N, previous, M]), [1, 2, 0]);
  const scores = add(
    reshape(sub(fits, asColumns(mul(choleskyLogDet(cholesky(transition.noise.covs)), 0.5))), [
      previous,
      M * N,
    ]),
    logPrior,
  );
  const logQ = M * N === 1 ? broadcastTo(logPrior, [previous, 1]) : sub(scores, asColumns(logSumExp(scores)));

  const logProcess = ({ u, m, x }: Candidate): Tensor =>
    picked(transition.noise.logDensities(sub(x, take(moved, u))), m);
  const logLikelihood = ({ n, x }: Candidate): Tensor => picked(sensor.logLikelihoods(x), n);

  /** Carries x forward from η₀, or back to it. */
  const carry = (
    { u, m, n, x }: Candidate,
    inverse: boolean,
  ): { x: Tensor; logDet: Tensor | number; trail?: Tensor } => {
    if (flow === 'none') return { x, logDet: 0 };
    const anchor =
      flow === 'ledh' ? add(take(moved, u), take(transition.noise.means, m)) : take(predicted.mean, m);
    const problem = {
      ...sensor.flow(n),
      mu: anchor,
      P: M === 1 ? predicted.cov : take(predicted.cov, m),
      stepSizes,
    };
    const { particles, logDet, trail } = localFlow(problem, anchor, asRows(x), { inverse });
    return { x: reshape(particles, x.shape), logDet, trail };
  };
  const logW = (candidate: Candidate, start: Tensor, logDet: Tensor | number): Tensor => {
    const pair = add(mul(candidate.m, N), candidate.n);
    const proposed = add(
      take(reshape(logQ, [logQ.size]), add(mul(candidate.u, M * N), pair)),
      logProcess({ ...candidate, x: start }),
    );
    return addAll(
      take(logPrior, pair),
      logProcess(candidate),
      logLikelihood(candidate),
      neg(proposed),
      logDet,
    );
  };

  return {
    moved,
    predicted,
    logProcess,
    logLikelihood,
    propose(key, count) {
      const [pastKey, switchKey, noiseKey] = split(key, 3);
      const u = uniformIndex(pastKey, count, previous);
      const pair = reshape(resample(exp(take(logQ, u)), uniform(switchKey, [count, 1])), [count]);
      const m = floor(div(add(pair, 0.5), N));
      const start = {
        u,
        m,
        n: sub(pair, mul(m, N)),
        x: add(take(moved, u), transition.noise.sample(noiseKey, m)),
      };
      const { x, logDet, trail } = carry(start, false);
      return {
        proposals: { ...start, x, logW: logW({ ...start, x }, start.x, logDet) },
        starts: start.x,
        trail,
      };
    },
    logWOf(candidate) {
      const { x: start, logDet } = carry(candidate, true);
      return logW(candidate, start, logDet);
    },
  };
}
