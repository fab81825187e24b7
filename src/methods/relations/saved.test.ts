import { expect, test } from 'vitest';
import { views } from '../../../bench/scale/files';
import { testSavedModel, trainedOn } from '../../../test/saved-models';

for (const id of ['bayrel', 'morel']) testSavedModel(id);

test.each(['bayrel', 'morel'])(
  'a saved %s relates more features of its samples, and refuses other samples',
  async (id) => {
    const { predict } = await trainedOn(id, views(20, [8, 10]));
    expect((await predict(views(20, [9, 12]))).answer.rows).toHaveLength(9 * 12);
    await expect(predict(views(21, [8, 10]))).rejects.toThrow('The model has weights for each sample');
  },
);
