import { isRefusal, type Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";

export type ServerResult<Value> =
  | { readonly server: GameServer; readonly value: Value; readonly refusal?: undefined }
  | { readonly server: GameServer; readonly refusal: Refusal };

/** Acts on all the servers at once. One that refuses stops no other, but if all refuse, so does this. */
export async function onEachServer<Value>(
  servers: readonly GameServer[],
  act: (server: GameServer) => Promise<Value>,
): Promise<ServerResult<Value>[]> {
  const results = await Promise.all(
    servers.map(async (server): Promise<ServerResult<Value>> => {
      try {
        return { server, value: await act(server) };
      } catch (error) {
        if (isRefusal(error)) return { server, refusal: error };
        throw error;
      }
    }),
  );
  const first = results[0]?.refusal;
  if (first && results.every(({ refusal }) => refusal)) throw first;
  return results;
}
