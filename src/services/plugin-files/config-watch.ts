import { tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { inline, literal } from "../../discord/markdown.ts";
import { button, COLORS, type Message, row } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { isNewer } from "../../formats/plugin-version.ts";
import { foldersOf } from "../../games/rust/framework.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { type ConfigUpgrade, compareConfigs, describeUpgrade } from "./config-upgrades.ts";
import type { FileHistory } from "./history.ts";
import { readable } from "./json-changes.ts";
import { filesOf, LARGEST } from "./site.ts";

export const RESTORE_VALUES = "config.restore";

function notice(server: GameServer, plugin: string, upgrade: ConfigUpgrade, earlier: number): Message {
  const value = `${earlier}:${server.id}:${plugin}`;
  const fits = RESTORE_VALUES.length + value.length < 100;
  const reset = upgrade.reset.length > 0;
  return {
    embeds: [
      {
        title: `${inline(plugin)} has a new config on ${inline(server.name)}`,
        description: literal(describeUpgrade(upgrade)),
        footer: { text: `The config before it is number ${earlier} in /config history.` },
        color: reset ? COLORS.warning : COLORS.neutral,
      },
    ],
    components: reset && fits ? [row(button(RESTORE_VALUES, value, "Restore my values", "primary"))] : [],
  };
}

/**
 * Keeps the configs that change behind Garrison's back in their history, and says when one's version has risen.
 * It changes nothing, since whoever put a newer config there may have meant its values.
 */
export class ConfigWatch {
  /** The time and size of each file when it was last read. */
  readonly #seen = new Map<string, string>();

  constructor(
    private readonly deps: { readonly db: Db; readonly outbox: Outbox; readonly history: FileHistory },
  ) {}

  /** Asks the game nothing. The caller has the server's turn. */
  async look(server: GameServer): Promise<void> {
    const frameworks = (["oxide", "carbon"] as const).filter(
      (each) => (server.config.framework ?? each) === each,
    );
    for (const folder of frameworks.map((each) => foldersOf(each).config)) {
      for (const { name, kind, size, modifiedAt } of await filesOf(server).list(folder)) {
        const [key, state] = [`${server.id}/${folder}/${name}`, `${modifiedAt.getTime()}/${size}`];
        if (kind !== "file" || !name.endsWith(".json") || this.#seen.get(key) === state) continue;
        await this.#note(server, `${folder}/${name}`, name.slice(0, -".json".length));
        this.#seen.set(key, state);
      }
    }
  }

  async #note(server: GameServer, path: string, plugin: string): Promise<void> {
    const { db, outbox, history } = this.deps;
    const content = await filesOf(server).read(path, LARGEST.config).catch(tolerate("invalid_input"));
    // One that is broken, or half written, is nothing to go back to.
    if (!(await readable(content))) return;
    const earlier = await history.latest(server, path);
    if ((await history.keep(server, path, content)) === earlier?.number || !earlier) return;
    const upgrade = await compareConfigs(earlier.content, content);
    if (upgrade?.to !== undefined && isNewer(upgrade.to, upgrade.from ?? "0"))
      await outbox.post(db, server.channels.staffLog, notice(server, plugin, upgrade, earlier.number));
  }
}
