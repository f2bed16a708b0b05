// `assertpoint dap` and `assertpoint run`. Each loads only what it needs, as start-up time counts for the adapter.

async function main(args: string[]): Promise<void> {
  if (args.length === 1 && args[0] === 'dap') {
    const { serve } = await import('./adapter/serve');
    serve();
    return;
  }
  if (args.length === 2 && args[0] === 'bridge') return (await import('./cli/bridge')).bridge(args[1]!);
  const { runCommandLine } = await import('./cli/commandLine');
  process.exitCode = await runCommandLine(args);
}

void main(process.argv.slice(2));
