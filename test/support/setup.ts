import fc from 'fast-check';

fc.configureGlobal({ seed: 20260424, numRuns: 60 });
