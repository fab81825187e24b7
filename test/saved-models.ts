// What a saved model and a checkpoint must do, for any method.
import { expect, test } from 'vitest';
import { briefly, edited, finish, openOn, tinyData } from './tiny-runs';

const placeOf = ({ phase, step }) => `${phase} ${step}`;

/** A few places from first to last. */
const spread = (count) => new Set([0.1, 0.4, 0.7, 1].map((share) => Math.round(share * (count - 1))));

/** `resumes` is false where training is so short, or so unlike a loop, that it starts again. */
export function testSavedModel(id, { settings = {}, data = () => tinyData(id), resumes = true } = {}) {
  const label = [id, ...Object.entries(settings).map((entry) => entry.join('='))].join(' ');
  const choices = { settings: { ...briefly(id), ...settings }, seed: 3 };

  test(`${label}: a saved model, and a run from any checkpoint, give the answer of the whole run`, async () => {
    const [checkpoints, reports] = [[], []];
    const store = {
      seconds: 0,
      read: async () => undefined,
      write: async (bytes) => checkpoints.push(bytes),
    };
    const whole = await finish(
      openOn(id, data(), { ...choices, host: { checkpoints: store } }),
      (progress) => {
        reports.push(placeOf(progress));
      },
    );

    expect(whole.model).toBeInstanceOf(Uint8Array);
    const loaded = await finish(openOn(id, data(), { trained: whole.model, seed: choices.seed }));
    expect(loaded.answer).toEqual(whole.answer);
    expect(loaded.values).toEqual(whole.values);
    expect(loaded.steps).toBe(0);
    const resaved = Object.keys(data().files).reduce(
      (given, role) => edited(given, role, (text) => text.replaceAll('\n', '\r\n')),
      data(),
    );
    const fromWindows = await finish(openOn(id, resaved, { trained: whole.model, seed: choices.seed }));
    expect(fromWindows.answer).toEqual(whole.answer);

    for (const place of resumes ? spread(checkpoints.length) : []) {
      const file = { name: 'checkpoint', bytes: checkpoints[place] };
      const host = { checkpoints: { read: async () => file, write: async () => {} } };
      const again = [];
      const resumed = await finish(openOn(id, data(), { ...choices, host }), (progress) => {
        again.push(placeOf(progress));
      });
      expect(resumed.answer, `from ${String(reports[place])}`).toEqual(whole.answer);
      expect(resumed.values).toEqual(whole.values);
      expect(resumed.steps).toBe(whole.steps);
      if (place === checkpoints.length - 1) expect(again.length).toBeLessThan(reports.length / 2);
    }
  });
}

/** Trains briefly, and gives a function that answers other data with the saved model. */
export async function trainedOn(id, data, settings = {}) {
  const whole = await finish(openOn(id, data, { settings: { ...briefly(id), ...settings }, holdout: 0 }));
  return {
    whole,
    predict: (other, choices) => finish(openOn(id, other, { trained: whole.model, ...choices })),
  };
}
