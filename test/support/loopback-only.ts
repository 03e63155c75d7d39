import { subscribe } from "node:diagnostics_channel";
import type { Socket } from "node:net";

// No test may reach beyond loopback, whatever default it forgets to override.
subscribe("net.client.socket", (message) => {
  const { socket } = message as { socket: Socket };
  const connect = socket.connect.bind(socket) as (...args: unknown[]) => Socket;
  socket.connect = (...args: unknown[]) => {
    const { host = "localhost" } = args.flat()[0] as { host?: string };
    if (/^(localhost|127\.[\d.]+|::1)$/.test(host)) return connect(...args);
    return socket.destroy(new Error(`A test tried to reach ${host}`));
  };
});
