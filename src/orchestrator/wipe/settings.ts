import { posix } from "node:path";
import { Refusal, tolerate } from "../../core/refusal.ts";
import {
  editLines,
  type LineEdits,
  readLines,
  SERVER_CFG,
  SHELL_VARIABLES,
} from "../../formats/line-settings.ts";
import { decodeText, encodeText, plainText, type TextFile } from "../../formats/text-file.ts";
import type { Survey } from "../../games/rust/survey.ts";
import {
  CONVARS,
  editsFor,
  LINUXGSM_VARIABLES,
  switchesIn,
  type WorldSettings,
} from "../../games/rust/world-settings.ts";
import type { Site, Workspace } from "../changeover/site.ts";

/** Changes to settings, by the file that holds them. */
export type SettingsEdits = Readonly<Record<string, LineEdits>>;

const LIMIT = 1024 * 1024;
const LINUXGSM = "lgsm/config-lgsm/rustserver";
/** What the game takes when nothing sets them. */
const DEFAULTS: Readonly<Record<string, string>> = { [CONVARS.seed]: "1337", [CONVARS.size]: "4500" };

export function serverCfgOf({ identity }: Site): string {
  return `${identity}/cfg/server.cfg`;
}

async function readText({ files }: Site, path: string): Promise<TextFile> {
  const data = await files.read(path, LIMIT);
  return data ? decodeText(data, path) : plainText("");
}

export async function writtenSettings(site: Site): Promise<Map<string, string>> {
  const paths = [serverCfgOf(site), site.server.host?.panel?.startupFile].filter(
    (path) => path !== undefined,
  );
  const texts = await Promise.all(paths.map((path) => readText(site, path)));
  return readLines(texts.map(({ text }) => text).join("\n"), SERVER_CFG);
}

/** The start command, with each script of the server's folder that it names. */
async function launchText({ config, files, server }: Site): Promise<string> {
  const command = config.start ?? "";
  const words = Array.from(
    command.matchAll(/"([^"]+)"|'([^']+)'|(\S+)/g),
    ([, a, b, c]) => a ?? b ?? c ?? "",
  );
  const root = `${server.host?.directory}/`.replaceAll("\\", "/");
  const scripts = words.slice(0, 2).map(async (word) => {
    const path = posix.normalize(word.replaceAll("\\", "/").replace(root, ""));
    return (await files.read(path, LIMIT).catch(tolerate("invalid_input", "host_failed")))?.toString() ?? "";
  });
  return [command, ...(await Promise.all(scripts))].join("\n");
}

/** A launch line that Garrison cannot read shows itself: the game has a value that its unchanged file does not give. */
async function overriddenUnseen(site: Site, running: Survey, now: Date): Promise<string[]> {
  const path = serverCfgOf(site);
  const modifiedAt = (await site.files.stat(path))?.modifiedAt.getTime() ?? 0;
  if (modifiedAt > now.getTime() - running.uptimeMs) return [];
  const written = await writtenSettings(site);
  return Object.keys(DEFAULTS).filter((name) => {
    const value = Number(written.get(name) ?? DEFAULTS[name]);
    return value > 0 && value < 2 ** 31 && value !== Number(running.convars[name]);
  });
}

/** Where each setting must be written to take effect. Refuses if the launch line would beat the file. */
export async function planSettings(
  site: Site,
  settings: WorldSettings,
  running: Survey | undefined,
  now: Date,
): Promise<SettingsEdits> {
  const edits = editsFor(settings);
  if (Object.keys(edits).length === 0) return {};
  const path = serverCfgOf(site);
  await readText(site, path);
  const panel = site.server.host?.panel;
  if (panel) return { [path]: edits, [panel.startupFile]: await panel.startupEdits(edits) };
  if (site.config.supervisor === "linuxgsm") {
    const variables = Object.entries(edits).flatMap(([name, value]) => {
      const variable = LINUXGSM_VARIABLES[name];
      return variable ? [[variable, value ?? ""]] : [];
    });
    // LinuxGSM builds a command from these and evaluates it, so no quoting keeps such a sign as text.
    if (variables.some(([, value = ""]) => /[$`]/.test(value)))
      throw new Refusal(
        "invalid_input",
        "LinuxGSM would run a $ or a ` in a setting as a command. Leave it out.",
      );
    return { [path]: edits, [`${LINUXGSM}/${site.config.service}.cfg`]: Object.fromEntries(variables) };
  }
  const switches = switchesIn(await launchText(site));
  const unseen = running ? await overriddenUnseen(site, running, now) : [];
  const beaten = Object.keys(edits).filter((name) => {
    const fixed = switches.get(name) ?? (unseen.includes(name) ? running?.convars[name] : undefined);
    return fixed !== undefined && fixed !== (edits[name] ?? "");
  });
  if (beaten.length === 0) return { [path]: edits };
  throw new Refusal(
    "conflict",
    `The launch line of ${site.server.name} sets ${beaten.map((name) => `+${name}`).join(" and ")}, which beats server.cfg. Move that into ${path}, and try again.`,
  );
}

/** Writes the edited files beside the live ones. Returns the edits that would take the changes back. */
export async function stageSettings(
  site: Site,
  { incoming }: Workspace,
  edits: SettingsEdits,
): Promise<SettingsEdits> {
  const reverse: Record<string, LineEdits> = {};
  for (const [path, changes] of Object.entries(edits)) {
    const syntax = path.startsWith(LINUXGSM) ? SHELL_VARIABLES : SERVER_CFG;
    const file = await readText(site, path);
    const values = readLines(file.text, syntax);
    reverse[path] = Object.fromEntries(Object.keys(changes).map((name) => [name, values.get(name) ?? null]));
    // The copy carries the mode over, since the file may hold the RCON password.
    await site.toolbox.copy(".", incoming, [path]);
    await site.files.write(
      `${incoming}/${path}`,
      encodeText({ ...file, text: editLines(file.text, syntax, changes) }),
    );
  }
  return reverse;
}
