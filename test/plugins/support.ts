import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { type Framework, foldersOf } from "../../src/games/rust/framework.ts";
import { PracticeCatalogues } from "../../src/practice/plugins/catalogues.ts";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { type PluginSpec, writeIn } from "../../src/practice/plugins/source.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, type Member, ROLES } from "../support/discord/guild.ts";
import type { SeenMessage } from "../support/discord/message.ts";
import { startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import type { Scope } from "../support/scope.ts";

export const json = (value: unknown) => JSON.stringify(value, null, 2);

export async function moddedGame(framework: Framework, scope: Scope) {
  const server = await gameInProcess({ "practice.framework": framework, "practice.compilems": 0 }, scope);
  const { directory } = server.game;
  const [loader, folders] = [pluginsOf(server.game), foldersOf(framework)];
  const at = (folder: keyof typeof folders, name: string) => join(directory, folders[folder], name);
  return {
    ...server,
    loader,
    config: { ...server.config, host: { directory } },
    add: (...specs: PluginSpec[]) => specs.map((spec) => loader.add(spec)),
    running: (name: string) => loader.running.get(name)?.version,
    has: (folder: keyof typeof folders, name: string) => existsSync(at(folder, name)),
    read: (folder: keyof typeof folders, name: string) => readFileSync(at(folder, name), "utf8"),
    write: (folder: keyof typeof folders, name: string, text: string | Buffer) =>
      writeIn(directory, `${folders[folder]}/${name}`, text),
  };
}

/** An Oxide server `main`, a Carbon server `second`, the catalogues, and a moderator with some rights on `main`. */
export async function moddedFleet(scope: Scope, plugins: TomlTable = {}) {
  const [main, second] = [await moddedGame("oxide", scope), await moddedGame("carbon", scope)];
  const catalogues = await new PracticeCatalogues().listen();
  scope(() => catalogues.close());
  const clock = new TestClock();
  const allow = ["plugins.view", "plugins.install", "config.view", "perms.view", "pack.save"];
  const config = {
    plugins: { codeflingToken: catalogues.token, ...plugins },
    sources: catalogues.sources,
    staff: {
      admin: { roles: [ROLES.admin], allow: ["*"] },
      moderator: { roles: [ROLES.moderator], servers: ["main"], allow },
    },
    servers: { main: main.config, second: { ...second.config, plugins: { exclude: ["pinned"] } } },
  };
  const garrison = await startGarrison(config, { clock }, scope);
  const { discord } = garrison;
  type Given = Parameters<typeof discord.command>[2];
  /** Without the backslashes that keep Markdown from reading it. */
  const plain = ({ text }: { text: string }) => text.replace(/\\([^\w\s"]|_)/g, "$1");
  return {
    ...garrison,
    ...{ main, second, catalogues, clock, plain },
    /** Runs a command, confirms it if it asks, and returns the last reply. */
    run: async (path: string, given: Given = {}, member: Member = ADMIN) =>
      plain(await discord.confirmed(member, path, given)),
    confirm: async ({ message }: { message: SeenMessage }) =>
      plain(await discord.press(ADMIN, message, "Confirm")),
    /** The text of every page of a paged command. */
    async pages(path: string, given: Given = {}) {
      const { message } = await discord.command(ADMIN, path, given);
      const texts = [plain(message)];
      while (message.buttons.includes("Next")) texts.push(plain(await discord.press(ADMIN, message, "Next")));
      return texts;
    },
  };
}

export type ModdedFleet = Awaited<ReturnType<typeof moddedFleet>>;
