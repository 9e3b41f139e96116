import { afterAll } from 'vitest';
import { serve } from '../support/hops.js';
import { describeShared, sharedPath } from '../support/shared.js';
import { solidTests } from './solids.js';

const { url, close } = await serve({ workers: 1 });
afterAll(close);

describeShared('a real trimmed solid comes back valid and within its bound', () => solidTests(url, sharedPath('data/3dm/v4_DinerMug.3dm')));
