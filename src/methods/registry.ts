import { InputError, quote } from '../data/errors';
import type { Method } from './method';
import { graphDgmrf } from './node-regression/graph-dgmrf';
import { igmrf } from './node-regression/igmrf';
import { labelPropagation } from './node-regression/label-propagation';

export const methods: readonly Method[] = [graphDgmrf, labelPropagation, igmrf];

export function methodById(id: string): Method {
  const method = methods.find((candidate) => candidate.id === id);
  if (method) return method;
  throw new InputError(
    `There is no method ${quote(id)}; choose one of ${methods.map((known) => known.id).join(', ')}`,
  );
}
