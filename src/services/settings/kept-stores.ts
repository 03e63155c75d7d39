import { Refusal } from "../../core/refusal.ts";
import { type Change, edited, type Snapshot, type Store } from "./store.ts";
import type { StoredValues } from "./stored-values.ts";

/** A member's list can grow without anybody's leave, so it has a limit. */
const LARGEST_VALUE = 256 * 1024;

/** Undefined where the value goes back to its default, so that it follows that default from then on. */
function next(old: unknown, { inner, edit, fallback }: Change): unknown {
  if (edit.kind === "reset" && inner.length === 0) return undefined;
  const json = JSON.stringify(edited(old ?? fallback, inner, edit), (_, value: unknown) => {
    if (typeof value !== "bigint") return value;
    throw new Refusal("invalid_input", `${value} is too large to be kept exactly as a number.`);
  });
  if (json.length > LARGEST_VALUE) throw new Refusal("invalid_input", "A setting holds up to 256 KB.");
  return JSON.parse(json);
}

function under(prefix: string, all: ReadonlyMap<string, unknown>): Snapshot {
  const own = [...all].filter(([key]) => key.startsWith(prefix));
  return { root: Object.fromEntries(own.map(([key, value]) => [key.slice(prefix.length), value])) };
}

export function databaseStore(values: StoredValues, owner: string, prefix: string): Omit<Store, "guards"> {
  return {
    read: async () => under(prefix, await values.of(owner)),
    async write(change) {
      await values.update(owner, prefix + change.key.join("."), (old) => next(old, change));
      return undefined;
    },
  };
}

export function memoryStore(memory: Map<string, unknown>, prefix: string): Omit<Store, "guards"> {
  return {
    read: async () => under(prefix, memory),
    async write(change) {
      const key = prefix + change.key.join(".");
      memory.set(key, next(memory.get(key), change));
      return undefined;
    },
  };
}
