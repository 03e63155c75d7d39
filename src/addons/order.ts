import type { Loaded } from "./modules.ts";

/**
 * The order of registration: the config's, with each add-on after those that it depends on. In a cycle a soft
 * dependency gives way. A hard one cannot, so its add-on comes too early and fails for the lack of it.
 */
export function inOrder(loaded: readonly Loaded[]): Loaded[] {
  const waiting = [...loaded];
  const ordered: Loaded[] = [];
  const awaits = (ids: readonly string[] = []): boolean =>
    waiting.some(({ addon }) => ids.includes(addon.id));
  while (waiting.length > 0) {
    const possible = waiting.filter(({ addon }) => !awaits(addon.requires));
    const next = possible.find(({ addon }) => !awaits(addon.uses)) ?? possible[0];
    ordered.push(...waiting.splice(next ? waiting.indexOf(next) : 0, 1));
  }
  return ordered;
}
