/** Worker threads that are replaced after a number of jobs, since WebAssembly memory only grows and rhino3dm leaks. */
import { fileURLToPath } from 'node:url';
import workerpool, { type Pool } from 'workerpool';

export interface PoolOptions {
  /** A module that calls `workerpool.worker`. */
  script: URL;
  size: number;
  jobsPerWorker: number;
}

interface Lane {
  worker: Pool;
  jobs: number;
}

export class RecyclingPool {
  private readonly lanes: Lane[];
  private readonly idle: Lane[];
  private readonly waiting: ((lane: Lane) => void)[] = [];

  constructor(private readonly options: PoolOptions) {
    this.lanes = Array.from({ length: options.size }, () => ({ worker: this.spawn(), jobs: 0 }));
    this.idle = [...this.lanes];
  }

  private spawn(): Pool {
    return workerpool.pool(fileURLToPath(this.options.script), { maxWorkers: 1, workerType: 'thread' });
  }

  /** Rejects if the worker throws or dies, or works for longer than `timeLimit` milliseconds. The next job gets a sound worker. */
  async run<Result>(method: string, parameters: unknown[], timeLimit?: number): Promise<Result> {
    const lane = this.idle.pop() ?? (await new Promise<Lane>((resolve) => this.waiting.push(resolve)));
    try {
      const job = lane.worker.exec(method, parameters);
      return await (timeLimit === undefined ? job : job.timeout(timeLimit));
    } catch (error) {
      lane.jobs = Infinity;
      throw error;
    } finally {
      void this.release(lane);
    }
  }

  private async release(lane: Lane): Promise<void> {
    if (++lane.jobs >= this.options.jobsPerWorker) {
      const spent = lane.worker;
      Object.assign(lane, { worker: this.spawn(), jobs: 0 });
      await spent.terminate(true).catch(() => undefined);
    }
    const next = this.waiting.shift();
    if (next) next(lane);
    else this.idle.push(lane);
  }

  async close(): Promise<void> {
    await Promise.all(this.lanes.map(({ worker }) => worker.terminate(true)));
  }
}
