import fc from 'fast-check';

fc.configureGlobal({ seed: Number(process.env.TOLBAND_SEED ?? 1) });
