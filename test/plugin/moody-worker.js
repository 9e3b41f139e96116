// Stands in for the server's worker, and does what the body says.
import { threadId } from 'node:worker_threads';
import workerpool from 'workerpool';

workerpool.worker({
  solve(body) {
    const order = Buffer.from(body).toString();
    if (order === 'crash') process.exit(1);
    if (order === 'throw') throw new Error('out of sorts');
    if (order === 'hang') Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
    return { status: 200, body: JSON.stringify({ threadId }) };
  },
});
