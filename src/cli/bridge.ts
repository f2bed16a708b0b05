// `assertpoint bridge PORT:TOKEN`: lends the terminal that it runs in to a Python behind a launcher.
import net from 'node:net';

export function bridge(address: string): void {
  const [port, token] = address.split(':');
  const { stdin, stdout } = process;
  const socket = net.connect({ port: Number(port), host: '127.0.0.1', noDelay: true });
  socket.write(`${JSON.stringify({ token, size: [stdout.rows || 24, stdout.columns || 80] })}\n`);
  socket.on('error', () => undefined).on('close', () => stdout.write('', () => process.exit()));
  socket.pipe(stdout, { end: false });
  // The adapter answers once the remote machine is ready for input.
  socket.once('data', () => {
    // The remote terminal echoes the input, and turns Ctrl+C into a signal.
    if (stdin.isTTY) stdin.setRawMode(true);
    stdin.pipe(socket, { end: false });
  });
}
