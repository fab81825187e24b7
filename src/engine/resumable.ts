/** Something that changes as a run goes on. A snapshot is plain data, from which a new one of its kind carries on. */
export interface Resumable {
  snapshot(): unknown;
  restore(snapshot: unknown): void;
}

export function together(...parts: readonly Resumable[]): Resumable {
  return {
    async snapshot() {
      const snapshots: unknown[] = [];
      for (const part of parts) snapshots.push(await part.snapshot());
      return snapshots;
    },
    restore: (snapshots: unknown[]) => parts.forEach((part, i) => part.restore(snapshots[i])),
  };
}

/** A record of plain data, which is changed in place. */
export function variablesOf(record: object): Resumable {
  return { snapshot: () => record, restore: (snapshot: object) => void Object.assign(record, snapshot) };
}
