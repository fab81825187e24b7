import { BaseSequencer, type TestSpecification } from 'vitest/node';

const isLongest = ({ moduleId }: TestSpecification): number => Number(moduleId.endsWith('/registry.test.ts'));

/** On a fresh clone Vitest starts with the largest files, which leaves the longest test to run last, and alone. */
export class LongestFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    return (await super.sort(files)).toSorted((a, b) => isLongest(b) - isLongest(a));
  }
}
