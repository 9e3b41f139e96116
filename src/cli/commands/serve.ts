import { Option, type Command } from 'commander';
import type { ServerOptions } from '../../../plugin/hops/server.js';
import { wholeNumber, withExamples } from '../options.js';

export function register(program: Command): void {
  const command = program
    .command('serve')
    .description('Serve the operations to Grasshopper (Hops) and Rhino Compute clients')
    .option('--port <n>', 'the port; 0 takes any that is free', wholeNumber(0, 65535), 5000)
    .option('--host <address>', 'the address; any but loopback needs an API key', '127.0.0.1')
    .addOption(new Option('--api-key <key>', 'what clients must send as RhinoComputeKey').env('TOLBAND_API_KEY'))
    .option('--workers <n>', 'how many jobs run at once (default: one a core)', wholeNumber(1, 256))
    .option('--queue <n>', 'how many more may wait', wholeNumber(0, 10_000), 32)
    .option('--time-limit <seconds>', 'when a job is stopped', wholeNumber(1, 86_400), 90)
    .option('--body-limit <megabytes>', 'the largest request', wholeNumber(1, 300), 100);
  withExamples(command, 'tolband serve', 'tolband serve --port 5001 --workers 2', 'TOLBAND_API_KEY=secret tolband serve --host 0.0.0.0');
  command.action(async (flags: ServerOptions) => {
    const { url, close } = await (await import('../../../plugin/hops/server.js')).startServer(flags);
    console.log(`tolband is listening on ${url}\nIn Grasshopper, set a Hops component's path to ${url}/reduce\nCtrl-C stops it.`);
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void close());
  });
}
