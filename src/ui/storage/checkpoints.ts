// The checkpoints of the page's runs, so that one can go on after a reload.
import type { DBSchema } from 'idb';
import { InputError } from '../../data/errors';
import type { CheckpointStore } from '../../notebook/checkpoints';
import { brieflyOpened } from './briefly';

interface Schema extends DBSchema {
  /** By the signature of the run's cells. */
  checkpoints: { key: string; value: { bytes: Uint8Array; saved: number }; indexes: { saved: number } };
}

/** Runs that were left behind must not fill the storage. */
const MOST_KEPT = 8;

const withStore = brieflyOpened<Schema>('credence-checkpoints', (empty) =>
  empty.createObjectStore('checkpoints').createIndex('saved', 'saved'),
);

/** Storage that is refused holds none. */
export function hasCheckpoint(signature: string): Promise<boolean> {
  return withStore(async (database) => (await database.count('checkpoints', signature)) > 0).catch(
    () => false,
  );
}

export function deleteCheckpoints(isOutdated: (signature: string) => boolean): Promise<void> {
  return withStore(async (database) => {
    for (const key of await database.getAllKeys('checkpoints'))
      if (isOutdated(key)) await database.delete('checkpoints', key);
  }).catch(() => {});
}

export function browserCheckpoints(signature: string): CheckpointStore {
  return {
    async read() {
      const found = await withStore((database) => database.get('checkpoints', signature)).catch(
        () => undefined,
      );
      return found && { name: 'The stored checkpoint', bytes: found.bytes };
    },
    write: (bytes) =>
      withStore(async (database) => {
        await database.put('checkpoints', { bytes, saved: Date.now() }, signature);
        const oldestFirst = await database.getAllKeysFromIndex('checkpoints', 'saved');
        for (const key of oldestFirst.slice(0, -MOST_KEPT)) await database.delete('checkpoints', key);
      }).catch(() => {
        throw new InputError('This browser’s storage is full or switched off');
      }),
  };
}
