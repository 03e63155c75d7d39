import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { basename, dirname, join, resolve } from "node:path";
import { hostName } from "../../config/host-name.ts";
import { Refusal } from "../../core/refusal.ts";
import { readStartScript, type ScriptFacts } from "../../formats/start-script.ts";
import { readTextFile } from "../../formats/text-file.ts";
import type { TomlValue } from "../../formats/toml/parse.ts";
import { webRconPasswordFault } from "../../rcon/webrcon.ts";
import type { Answers } from "./answers.ts";
import type { Questions } from "./questions.ts";

interface Found extends ScriptFacts {
  /** The keys under `servers.main` that the folder itself shows. */
  readonly settings: Readonly<Record<string, TomlValue | undefined>>;
}

function frameworkIn(directory: string): string {
  return ["carbon", "oxide"].find((name) => existsSync(join(directory, name))) ?? "vanilla";
}

async function inspect(typed: string): Promise<Found> {
  const path = resolve(typed.replace(/^(["'])(.*)\1$/, "$2").replace(/^~(?=\/)/, homedir()));
  const [folder, name] = [dirname(path), basename(path)];
  const script = await readTextFile(path);
  if (!script) throw new Refusal("not_found", `${path} does not exist.`);

  const linuxGsm = join(folder, "lgsm", "config-lgsm", "rustserver");
  if (existsSync(linuxGsm)) {
    const layers = ["_default", "common", "secrets-common", name, `secrets-${name}`];
    const files = await Promise.all(layers.map((layer) => readTextFile(join(linuxGsm, `${layer}.cfg`))));
    // Its launch line comes before the values that go into it, so only the values are read.
    const facts = readStartScript(
      files.map((file) => file?.text.replace(/^startparameters=.*$/gm, "")).join("\n"),
    );
    const host = {
      "host.directory": folder,
      "host.identity": name,
      "host.supervisor": "linuxgsm",
      "host.service": name,
    };
    return {
      ...facts,
      identity: name,
      settings: { ...host, framework: frameworkIn(join(folder, "serverfiles")) },
    };
  }
  const facts = readStartScript(script.text);
  const command = /\.(bat|cmd)$/i.test(name) ? name : `./${name}`;
  const start = /^[\w./-]+$/.test(command) ? command : `"${command}"`;
  return {
    ...facts,
    settings: {
      "host.directory": folder,
      "host.identity": facts.identity,
      "host.start": start,
      framework: frameworkIn(folder),
    },
  };
}

function checkAddress(typed: string): { host: string; port: number } {
  const [, host = "127.0.0.1", digits] = /^(?:\[?(.+?)\]?:)?(\d+)$/.exec(typed) ?? [];
  const port = Number(digits);
  if (port >= 1 && port <= 65_535 && hostName.schema.safeParse(host).success) return { host, port };
  throw new Refusal("invalid_input", "Write it as 203.0.113.5:28016, or only the port for this machine.");
}

function checkPassword(password: string): string {
  const fault = webRconPasswordFault(password);
  if (fault) throw new Refusal("invalid_input", `That password ${fault}.`);
  return password;
}

export async function askServer(questions: Questions, { settings, secrets }: Answers): Promise<void> {
  const found = await questions.ask(
    "If your Rust server is on this machine, the path of its start script:",
    inspect,
  );
  const address = found?.port
    ? { host: "127.0.0.1", port: found.port }
    : await questions.ask("Its RCON address and port:", checkAddress);
  const password =
    found?.password ?? (await questions.ask("Its RCON password (it is not shown):", checkPassword, true));
  if (found?.port) {
    console.log(
      `Found RCON port ${found.port}${found.password ? " and its password" : ""}${found.identity ? `, and identity ${found.identity}` : ""}.`,
    );
  }
  if (password) secrets.MAIN_RCON_PASSWORD = password;
  const chosen = {
    ...found?.settings,
    "rcon.host": address?.host,
    "rcon.port": address?.port,
    "rcon.protocol": found?.webRcon === false ? "source" : undefined,
  };
  for (const [key, value] of Object.entries(chosen))
    if (value !== undefined) settings[`servers.main.${key}`] = value;
}
