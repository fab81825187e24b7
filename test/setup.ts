import fc from 'fast-check';

fc.configureGlobal({ seed: 2026, numRuns: 30 });
// Test files run side by side, so the cores are taken. The tests of threads ask for their own.
process.env.CREDENCE_THREADS = '1';
