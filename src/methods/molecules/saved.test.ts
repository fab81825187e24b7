import { expect, test } from 'vitest';
import { chains } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';
import { edited } from '../../../test/tiny-runs';

for (const id of ['subgdiff', 'geodiff', 'subgdiff-property']) testSavedModel(id);
testSavedModel('descriptor-ridge', { resumes: false });

test.each(['subgdiff-property', 'descriptor-ridge'])(
  'a saved %s gives one molecule the answer that it had among all',
  async (id) => {
    const data = chains(20, true);
    const { whole, predict } = await trainedOn(id, data);
    const alone = edited(data, 'molecules', (text) => text.split('\n').slice(0, 2).join('\n'));
    const [[, mean, sd]] = (await predict(alone)).answer.rows;
    expect(mean).toBeCloseTo(whole.answer.rows[0][1], 3);
    expect(sd).toBeCloseTo(whole.answer.rows[0][2], 3);
  },
);
