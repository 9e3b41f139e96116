import { spawnSync } from 'node:child_process';

const PEAK = 'data:text/javascript,process.on("exit",()=>console.error(process.resourceUsage().maxRSS))';

/** The wall time and the peak memory of one command. */
export function timed(...args) {
  const start = performance.now();
  const { status, stderr } = spawnSync(process.execPath, ['--import', PEAK, 'dist/src/cli/main.js', ...args], {
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  if (status !== 0) throw new Error(`tolband ${args.join(' ')}: ${stderr}`);
  return { ms: performance.now() - start, megabytes: Math.round(Number(stderr.trim().split('\n').at(-1)) / 1024) };
}
