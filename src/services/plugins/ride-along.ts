import { and, eq } from "drizzle-orm";
import { SYSTEM } from "../../core/actor.ts";
import { type Clock, later, MINUTE, msUntil } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { ridingPlugins } from "../../db/schema/plugins.ts";
import { inline, literal } from "../../discord/markdown.ts";
import { COLORS } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { isNewer } from "../../formats/plugin-version.ts";
import type { Rider, RiderFile } from "../../orchestrator/riders.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { PluginCatalogue } from "../../sources/plugins/catalogue.ts";
import { type ConfigUpgrades, describeUpgrade } from "../plugin-files/config-upgrades.ts";
import { checksumOf, type FileHistory } from "../plugin-files/history.ts";
import { loadFault } from "../plugin-files/pending-loads.ts";
import { codePath, configPath, controlOf, type Site, siteOf } from "../plugin-files/site.ts";
import type { Deployer } from "./deployer.ts";
import { infoOf, readCode } from "./inventory.ts";
import { isAutomatic, type Update, type UpdateCheck } from "./update-check.ts";

type Riding = typeof ridingPlugins.$inferSelect;

interface RideAlongDeps {
  readonly db: Db;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly catalogue: PluginCatalogue;
  readonly check: UpdateCheck;
  readonly deployer: Deployer;
  readonly history: FileHistory;
  readonly upgrades: ConfigUpgrades;
  readonly clock: Clock;
}

/** Catalogues limit their requests, and players are waiting for the game's update. */
const LONGEST_SEARCH = 4 * MINUTE;

/** Hands new releases to a server's update, and afterwards treats each as any other update would. */
export class RideAlong implements Rider {
  readonly name = "Plugins";

  constructor(private readonly deps: RideAlongDeps) {}

  async collect(server: GameServer, signal: AbortSignal): Promise<RiderFile[]> {
    const { db, check, staffLog, clock } = this.deps;
    if (!server.config.plugins.updateWithServer) return [];
    const deadline = later(clock.now(), LONGEST_SEARCH);
    const inTime = (): boolean => msUntil(clock, deadline) > 0;
    const found = await check.run([server], { only: inTime, signal });
    const late = inTime() ? [] : ["The catalogues were too slow for all of them to be looked up."];
    const site = await siteOf(server);
    const [files, faults]: [RiderFile[], string[]] = [[], [...found.faults, ...late]];
    for (const update of found.updates.filter(isAutomatic)) {
      signal.throwIfAborted();
      try {
        files.push(await this.#board(site, update));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        faults.push(`${update.plugin}: ${error.message}`);
      }
    }
    const title = `Not all plugin updates go in with the update of ${server.name}`;
    if (faults.length > 0) await staffLog.alert(db, { server, title, text: faults.join("\n") });
    return files;
  }

  /** Once the update is over. The caller has the server's turn. */
  async settle(server: GameServer): Promise<void> {
    const { db } = this.deps;
    const rows = await db.select().from(ridingPlugins).where(eq(ridingPlugins.server, server.id));
    if (rows.length === 0) return;
    if (!(await server.game.isReady())) throw new Refusal("busy", `${server.name} is still starting.`);
    const site = await siteOf(server);
    for (const row of rows) {
      // An update that was cancelled or went back has left the old file.
      if ((await checksumOf(await readCode(site, row.plugin))) === row.checksum)
        await this.#arrive(site, row);
      await db
        .delete(ridingPlugins)
        .where(and(eq(ridingPlugins.server, server.id), eq(ridingPlugins.plugin, row.plugin)));
    }
  }

  async #board(site: Site, { plugin, listing }: Update): Promise<RiderFile> {
    const { db, catalogue, deployer } = this.deps;
    const { version, code } = await catalogue.download(listing);
    const before = await deployer.snapshot(site, plugin);
    if (!isNewer(version, before.version ?? ""))
      throw new Refusal("conflict", `${listing.marketplace} still sends ${version}.`);
    const set = {
      ...{ version, checksum: await checksumOf(code) },
      ...{ earlierCode: before.codeNumber, earlierConfig: before.configNumber },
    };
    await db
      .insert(ridingPlugins)
      .values({ server: site.server.id, plugin, ...set })
      .onConflictDoUpdate({ target: [ridingPlugins.server, ridingPlugins.plugin], set });
    return { path: codePath(site, plugin), data: code, label: `${plugin} ${before.version} to ${version}` };
  }

  async #arrive(site: Site, { plugin, version, earlierCode, earlierConfig }: Riding): Promise<void> {
    const { db, outbox, staffLog, deployer, history, upgrades, clock } = this.deps;
    const { server } = site;
    const control = await controlOf(server, clock);
    const config = await history.content(server, configPath(site, plugin), earlierConfig);
    const fault = (await control.isLoaded(plugin)) ? undefined : await loadFault(control, plugin);
    if (fault) {
      const code = await history.content(server, codePath(site, plugin), earlierCode);
      const before = { code, config, version: (await infoOf(code))?.version };
      const text = `${fault} ${await deployer.goBack(site, control, plugin, before, true)}`;
      return staffLog.alert(db, { server, title: `${plugin} ${version} failed on ${server.name}`, text });
    }
    const authorship = { author: SYSTEM, note: `${version} with an update of the server` };
    await history.keep(server, codePath(site, plugin), await readCode(site, plugin), authorship);
    const upgrade = await upgrades.follow(site, plugin, config);
    if (!upgrade) return;
    const title = `${inline(plugin)} ${version} on ${inline(server.name)}`;
    const embed = { title, description: literal(describeUpgrade(upgrade)), color: COLORS.neutral };
    await outbox.post(db, server.channels.staffLog, { embeds: [embed] });
  }
}
