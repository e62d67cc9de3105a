import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import type { AddressInfo } from 'node:net';

/** Stands on loopback in front of a server, and can cut it off. */
export class Gate {
  state: 'open' | 'shut' | 'silent' = 'open';
  connections = 0;
  private readonly sockets = new Set<Socket>();
  private readonly server = createServer();

  static async before(url: string): Promise<Gate> {
    const [gate, { port, hostname }] = [new Gate(), new URL(url)];
    gate.server.on('connection', (near) => {
      gate.connections++;
      gate.keep(near);
      if (gate.state === 'shut') near.destroy();
      if (gate.state !== 'open') return;
      const far = gate.keep(connect(Number(port), hostname));
      near.pipe(far).pipe(near);
      far.on('close', () => near.destroy());
    });
    await once(gate.server.listen(0, '127.0.0.1'), 'listening');
    return gate;
  }

  get url(): string {
    return `http://127.0.0.1:${(this.server.address() as AddressInfo).port}`;
  }

  set(state: Gate['state']): void {
    this.state = state;
    for (const socket of this.sockets) socket.destroy();
  }

  async close(): Promise<void> {
    this.set('shut');
    await once(this.server.close(), 'close');
  }

  private keep(socket: Socket): Socket {
    this.sockets.add(socket);
    return socket.on('error', () => undefined).on('close', () => this.sockets.delete(socket));
  }
}
