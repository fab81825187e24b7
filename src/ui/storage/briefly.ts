import { openDB, type DBSchema, type IDBPDatabase } from 'idb';

/** Access to a database that is open only while it is used, so that no worker keeps it from being cleared. */
export function brieflyOpened<Schema extends DBSchema>(
  name: string,
  create: (empty: IDBPDatabase<Schema>) => unknown,
): <T>(action: (database: IDBPDatabase<Schema>) => Promise<T>) => Promise<T> {
  return async (action) => {
    const database = await openDB<Schema>(name, 1, { upgrade: (empty) => void create(empty) });
    return action(database).finally(() => database.close());
  };
}
