import { expect, test } from 'vitest';
import { numericNoise, parameterScope } from '../../data/model/model';
import { readModel } from '../../data/model/read-model';
import { draftOf, modelOf } from './draft';

const learned = (start) => ({ start, learn: true });

/** The variances of the noise, once a model of the state r has been through the editor's boxes. */
function variancesAfterEditing(changes) {
  const file = {
    states: ['r'],
    transition: { r: 'r' },
    observation: { 'a b': 'r', 'a-b': 'r' },
    processSd: 1,
    observationSd: 1,
    initial: { r: { mean: 0, sd: 1 } },
    ...changes,
  };
  const model = readModel('model', modelOf(draftOf(file)));
  return [model.process, model.measurement].flatMap((noise) =>
    numericNoise(noise, parameterScope(model)).components[0].cov.map((row, i) => row[i]),
  );
}

test.each([
  ['beside a parameter q', { parameters: { q: 5 }, processSd: learned(2) }, [4, 1, 1]],
  ['beside a state r', { observationSd: learned(3) }, [1, 9, 9]],
  ['for columns with like names', { observationSd: { 'a b': learned(2), 'a-b': learned(3) } }, [1, 4, 9]],
  ['without "learn"', { processSd: { start: 2 } }, [4, 1, 1]],
])('the editor keeps a noise that is written in place, %s', (_, changes, variances) => {
  expect(variancesAfterEditing(changes)).toEqual(variances);
});
