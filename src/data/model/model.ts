// A state-space model: x_t = g(x_{t−1}) + process noise, and y_t = h(x_t) + observation noise.
import { nonLinearTerm, valueOf, type Expression } from './expression';

export interface Equation {
  /** The state or the column that it gives. */
  name: string;
  text: string;
  expression: Expression;
}

export interface Parameter {
  name: string;
  value: number;
  isLearned: boolean;
  /** It is a standard deviation or a variance, and so is learned through its logarithm. */
  isPositive: boolean;
}

/** A number, or an expression in parameters that are learned. */
export type Entry = number | Expression;

export interface GaussianSpec<T = Entry> {
  mean: T[];
  cov: T[][];
}

/** One component is drawn at each step, for the whole vector. Only a mixture has more than one. */
export interface NoiseSpec<T = Entry> {
  kind: 'gaussian' | 'mixture' | 'student-t' | 'poisson';
  components: (GaussianSpec<T> & { weight: number })[];
  /** For Student-t noise: W · skew + √W · N(0, cov), with 1/W ~ Gamma(dof/2, dof/2). */
  dof: number;
  skew: number[];
}

export type ModelPart = 'transition' | 'observation';

/** An ONNX file. */
export interface UserNetwork {
  name: string;
  bytes: Uint8Array;
  /** The states or the columns, in the order of its output. */
  gives: string[];
  /** The names of the values that it reads. */
  takes: string[];
}

export interface StateSpaceModel {
  file: string;
  states: string[];
  controls: string[];
  parameters: Parameter[];
  transition: Equation[];
  observation: Equation[];
  /** Where a network stands for a part, that part's equations hold only the names. */
  networks?: Partial<Record<ModelPart, UserNetwork>>;
  process: NoiseSpec;
  measurement: NoiseSpec;
  initial: GaussianSpec;
  /** Whether `initial` is the state one step before the first row, rather than at it. */
  startsBefore: boolean;
  /** Pairs of states to draw against each other, such as each target's position. */
  planes: [number, number][];
  /** Fixed points to mark in those planes, such as sensors. */
  landmarks: [number, number][];
  /** The number of rows to simulate when there is no series. */
  rows: number;
}

/** The names that an equation may use beside the states, in the order in which their values are given. */
export function inputNames({
  controls,
  parameters,
}: Pick<StateSpaceModel, 'controls' | 'parameters'>): string[] {
  return ['t', 'dt', ...controls, ...parameters.map(({ name }) => name)];
}

export function parameterScope({ parameters }: Pick<StateSpaceModel, 'parameters'>): Map<string, number> {
  return new Map(parameters.map(({ name, value }) => [name, value]));
}

export function numericGaussian(
  { mean, cov }: GaussianSpec,
  scope: ReadonlyMap<string, number>,
): GaussianSpec<number> {
  const numeric = (entry: Entry): number => (typeof entry === 'number' ? entry : valueOf(entry, scope));
  return { mean: mean.map(numeric), cov: cov.map((row) => row.map(numeric)) };
}

export function numericNoise(noise: NoiseSpec, scope: ReadonlyMap<string, number>): NoiseSpec<number> {
  return {
    ...noise,
    components: noise.components.map((component) => ({
      ...numericGaussian(component, scope),
      weight: component.weight,
    })),
  };
}

/** The Gaussian with the noise's mean and covariance. */
export function matchedGaussian({ kind, components, dof, skew }: NoiseSpec<number>): GaussianSpec<number> {
  const expectation = (value: (component: GaussianSpec<number>) => number): number =>
    components.reduce((total, component) => total + component.weight * value(component), 0);
  const centre = components[0].mean.map((_, i) => expectation(({ mean }) => mean[i]));
  const [meanW, varianceW] =
    kind === 'student-t' ? [dof / (dof - 2), (2 * dof ** 2) / ((dof - 2) ** 2 * (dof - 4))] : [1, 0];
  const entry = (i: number, j: number): number =>
    expectation(({ mean, cov }) => meanW * cov[i][j] + (mean[i] - centre[i]) * (mean[j] - centre[j])) +
    (skew[i] * skew[j] && varianceW * skew[i] * skew[j]);
  return {
    mean: centre.map((value, i) => value + meanW * skew[i]),
    cov: centre.map((_, i) => centre.map((__, j) => entry(i, j))),
  };
}

export function firstNonLinearTerm(
  { states }: StateSpaceModel,
  equations: readonly Equation[],
): { equation: Equation; term: string } | undefined {
  const variables = new Set(states);
  for (const equation of equations) {
    const span = nonLinearTerm(equation.expression, variables);
    if (span) return { equation, term: equation.text.slice(span.start, span.end) };
  }
  return undefined;
}
