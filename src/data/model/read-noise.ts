// The amounts, covariances and noises of a model file.
import { covarianceRoot } from '../covariance';
import { quote, quoteList } from '../errors';
import { namesIn, valueOf, type Expression } from './expression';
import {
  numericGaussian,
  parameterScope,
  type Entry,
  type GaussianSpec,
  type NoiseSpec,
  type Parameter,
} from './model';
import { ModelError, readExpression } from './model-error';
import type { Amount, Amounts, NoiseFile } from './model-file';

interface GaussianFile {
  mean?: Amounts;
  sd?: Amounts;
  cov?: Amount[][];
}

/** Where each part of a Gaussian is in the file. */
export type PathOf = (part: 'mean' | 'sd' | 'cov', name?: string) => string;

const NO_SPAN = { start: 0, end: 0 };

export function pathsUnder(path: string): PathOf {
  return (part, name) => [path, part, name].filter(Boolean).join('.');
}

function squared(sd: Entry): Entry {
  return typeof sd === 'number' ? sd * sd : { kind: 'apply', operation: '*', operands: [sd, sd], ...NO_SPAN };
}

export class NoiseReader {
  private readonly file: string;
  /** Grows by one for each amount that is written { start, learn }. */
  private readonly parameters: Parameter[];

  constructor(file: string, parameters: Parameter[]) {
    this.file = file;
    this.parameters = parameters;
  }

  noise(
    given: NoiseFile,
    names: readonly string[],
    path: string,
    pathOf: PathOf,
    needsVariance: boolean,
  ): NoiseSpec {
    const none = names.map(() => 0);
    if (given.kind === 'poisson')
      return {
        kind: given.kind,
        components: [{ weight: 1, mean: none, cov: names.map(() => none) }],
        dof: 0,
        skew: none,
      };
    const parts = given.kind === 'mixture' ? given.components : [{ ...given, weight: 1 }];
    const total = parts.reduce((sum, { weight }) => sum + weight, 0);
    const components = parts.map((part, i) => ({
      ...this.gaussian(
        part,
        names,
        given.kind === 'mixture' ? pathsUnder(`${path}.components.${i}`) : pathOf,
        needsVariance || given.kind !== 'gaussian',
      ),
      weight: part.weight / total,
    }));
    const skew =
      given.kind === 'student-t'
        ? this.vector(
            given.skew ?? 0,
            names,
            (name) => [path, 'skew', name].filter(Boolean).join('.'),
            false,
            0,
          )
        : none;
    const entries = [skew, ...components.flatMap(({ mean, cov }) => [mean, ...cov])].flat();
    if (given.kind !== 'gaussian' && entries.some((entry) => typeof entry !== 'number')) {
      throw new ModelError(this.file, path, 'only Gaussian noise can hold a learned parameter');
    }
    const dof = given.kind === 'student-t' ? given.dof : 0;
    if (dof <= 4 && skew.some(Boolean))
      throw new ModelError(
        this.file,
        `${path}.dof`,
        'skewed noise needs more than 4 degrees of freedom to have a variance',
      );
    return { kind: given.kind, components, dof, skew: skew as number[] };
  }

  gaussian(
    { mean = 0, sd, cov }: GaussianFile,
    names: readonly string[],
    pathOf: PathOf,
    needsVariance: boolean,
  ): GaussianSpec {
    if ((sd === undefined) === (cov === undefined))
      throw new ModelError(this.file, pathOf('sd'), `give either this or ${pathOf('cov')}`);
    const sds = sd === undefined ? [] : this.vector(sd, names, (name) => pathOf('sd', name), true);
    const spec = {
      mean: this.vector(mean, names, (name) => pathOf('mean', name), false, 0),
      cov: cov
        ? this.matrix(cov, names, pathOf('cov'))
        : sds.map((one, i) => names.map((_, j) => (i === j ? squared(one) : 0))),
    };
    const { singularAt, indefiniteAt } = covarianceRoot(
      numericGaussian(spec, parameterScope({ parameters: this.parameters })).cov,
    );
    const row = indefiniteAt ?? (needsVariance ? singularAt : undefined);
    if (row === undefined) return spec;
    if (cov)
      throw new ModelError(
        this.file,
        pathOf('cov'),
        `this covariance is not positive definite, which shows in the row of ${quote(names[row])}`,
      );
    throw new ModelError(this.file, pathOf('sd', names[row]), 'this standard deviation must be above 0');
  }

  private matrix(rows: Amount[][], names: readonly string[], path: string): Entry[][] {
    if (rows.length !== names.length || rows.some((row) => row.length !== names.length)) {
      throw new ModelError(
        this.file,
        path,
        `it must have ${names.length} rows of ${names.length}, for ${quoteList(names)}`,
      );
    }
    const entries = rows.map((row, i) =>
      row.map((amount, j) => this.entry(amount, `${path}.${Math.max(i, j)}.${Math.min(i, j)}`, i === j)),
    );
    const { cov } = numericGaussian(
      { mean: [], cov: entries },
      parameterScope({ parameters: this.parameters }),
    );
    cov.forEach((row, i) => {
      const j = row.findIndex((value, k) => Math.abs(value - cov[k][i]) > 1e-9 * Math.abs(value));
      if (j >= 0)
        throw new ModelError(
          this.file,
          path,
          `a covariance is symmetric, but ${quote(names[i])} and ${quote(names[j])} have ${row[j]} and ${cov[j][i]}`,
        );
    });
    return entries.map((row, i) => row.map((entry, j) => (j <= i ? entry : entries[j][i])));
  }

  private vector(
    amounts: Amounts,
    names: readonly string[],
    pathOf: (name?: string) => string,
    isScale: boolean,
    fallback?: number,
  ): Entry[] {
    if (typeof amounts !== 'object' || typeof amounts.learn === 'boolean') {
      const shared = this.entry(amounts as Amount, pathOf(), isScale);
      return names.map(() => shared);
    }
    const byName = new Map(Object.entries(amounts as Record<string, Amount>));
    const extra = [...byName.keys()].find((name) => !names.includes(name));
    if (extra !== undefined)
      throw new ModelError(this.file, pathOf(extra), `${quote(extra)} is not one of ${quoteList(names)}`);
    return names.map((name) => {
      const amount = byName.get(name) ?? fallback;
      if (amount === undefined)
        throw new ModelError(this.file, pathOf(name), `${quote(name)} has no standard deviation`);
      return this.entry(amount, pathOf(name), isScale);
    });
  }

  private entry(amount: Amount, path: string, isScale: boolean): Entry {
    if (typeof amount === 'number' && !(isScale && amount < 0)) return amount;
    const expression = this.expression(amount, path);
    const value = valueOf(expression, parameterScope({ parameters: this.parameters }));
    if (!Number.isFinite(value) || (isScale && value < 0))
      throw new ModelError(this.file, path, `${value} is not ${isScale ? 'positive' : 'finite'}`);
    const used = this.parameters.filter(
      ({ name, isLearned }) => isLearned && namesIn(expression).some((one) => one.name === name),
    );
    if (used.length === 0) return value;
    if (isScale && value === 0) throw new ModelError(this.file, path, 'a learned scale must start above 0');
    if (isScale && expression.kind === 'name') used[0].isPositive = true;
    return expression;
  }

  private expression(amount: Amount, path: string): Expression {
    if (typeof amount === 'number') return { kind: 'number', value: amount, ...NO_SPAN };
    if (typeof amount === 'string')
      return readExpression(
        this.file,
        path,
        amount,
        new Set(this.parameters.map(({ name }) => name)),
        'a parameter',
      );
    if (!this.parameters.some(({ name }) => name === path))
      this.parameters.push({ name: path, value: amount.start, isLearned: amount.learn, isPositive: false });
    return { kind: 'name', name: path, ...NO_SPAN };
  }
}
