import { once } from "node:events";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { join } from "node:path";
import { expect } from "vitest";
import { spawnToDieAt } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { type Installation, untilReady } from "../support/garrison.ts";

interface Fate {
  /** The point in an operation at which the node gets the signal. */
  at?: string;
  signal?: NodeJS.Signals;
  databaseUrl?: string;
}

/** One node of a cluster, as a process with its own data folder. */
export async function startNode(installation: Installation, name: string, fate: Fate = {}) {
  const variables = {
    ...installation.variables,
    ...(fate.databaseUrl && { DATABASE_URL: fate.databaseUrl }),
    GARRISON_NODE: name,
    GARRISON_DATA_DIR: join(installation.folder, name),
  };
  const node = spawnToDieAt({ ...installation, variables }, fate.at ?? "", fate.signal);
  const url = await node.url();
  await untilReady(url);
  const metrics = async () => (await fetch(`${url}/metrics`)).text();
  return {
    ...node,
    url,
    logs: (words: string) => eventually(() => expect(node.output.stdout).toContain(words)),
    /** Waits until the node is connected to the server, as only a leader is. */
    connected: () =>
      eventually(async () => expect(await metrics()).toContain('garrison_server_up{server="main"} 1')),
    leads: async () => (await metrics()).includes(`garrison_leader{node="${name}"} 1`),
  };
}

/** A way to the installation's Postgres that can go silent, as a network does: no answer, and no hanging up. */
export async function cableToDatabase({ variables, scope }: Installation) {
  const url = new URL(variables.DATABASE_URL ?? "");
  const target = Number(url.port);
  const sockets = new Set<Socket>();
  let cut = false;
  const server = createServer((near) => {
    const far = connect(target, "127.0.0.1");
    for (const [from, to] of [
      [near, far],
      [far, near],
    ] as const) {
      sockets.add(from);
      from.on("data", (data) => cut || to.write(data)).on("error", () => undefined);
      from.on("close", () => cut || to.destroy());
    }
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  const mend = () => {
    cut = false;
    for (const socket of sockets) socket.destroy();
  };
  scope(() => server.close() && mend());
  url.port = String((server.address() as AddressInfo).port);
  return {
    url: String(url),
    mend,
    cut() {
      cut = true;
    },
  };
}
