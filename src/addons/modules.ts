import { createRequire } from "node:module";
import { isAbsolute, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import type { Secrets } from "../core/secrets.ts";
import type { Variables } from "../formats/settings/bind.ts";
import { formatRemark, loadSettings } from "../formats/settings/load.ts";
import type { Addon } from "./api.ts";
import { TOML_KIT } from "./kits.ts";

export interface Loaded {
  readonly addon: Addon<unknown>;
  readonly config: unknown;
}

interface Place {
  /** The folder of garrison.toml. */
  readonly base: string;
  readonly variables: Variables;
  readonly secrets: Secrets;
}

export const ID: RegExp = /^[a-z][a-z0-9-]{0,39}$/;

function locate(specifier: string, base: string): string {
  const isPath = isAbsolute(specifier) || /^\.|\.[cm]?[jt]s$/.test(specifier);
  return isPath ? resolve(base, specifier) : createRequire(join(base, "garrison.toml")).resolve(specifier);
}

function checked(exported: Partial<Addon<unknown>> | undefined): Addon<unknown> {
  if (typeof exported?.register !== "function")
    throw new Error("its default export has no register function");
  if (typeof exported.id !== "string" || !ID.test(exported.id))
    throw new Error("its id must be up to 40 lower-case letters, digits and dashes");
  if (![exported.requires ?? [], exported.uses ?? []].every(Array.isArray))
    throw new Error("requires and uses must be lists of ids");
  return exported as Addon<unknown>;
}

/** Imports an add-on and reads its TOML file, to which keys that are new get added. */
export async function loadModule(specifier: string, { base, variables, secrets }: Place): Promise<Loaded> {
  const addon = checked((await import(pathToFileURL(locate(specifier, base)).href)).default);
  const declared = addon.config?.(TOML_KIT);
  if (!declared) return { addon, config: undefined };
  const path = join(base, "addons", `${addon.id}.toml`);
  const report = await loadSettings(declared, path, { variables, create: true, save: true });
  for (const secret of report.secrets) secrets.add(secret);
  if (report.invalid.length > 0) throw new Error(report.invalid.map(formatRemark).join(" "));
  return { addon, config: report.value };
}
