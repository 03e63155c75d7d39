import type { PracticeModule } from "../game.ts";
import { frameworkCommand, type PluginLoader, pluginsOf } from "./loader.ts";

function idle(loader: PluginLoader): string[] {
  return loader.files().filter((name) => !loader.running.has(name));
}

function oxideList(loader: PluginLoader): string {
  const entries = [
    ...[...loader.running.values()].map(
      ({ name, title, version, author }) =>
        `"${title}" (${version}) by ${author} (0.01s / 4 KB) - ${name}.cs`,
    ),
    ...idle(loader).map((name) => {
      const error = loader.errors.get(name);
      return `${name} - ${error ? `Failed to compile: ${error.message}` : "Unloaded"}`;
    }),
  ];
  if (entries.length === 0) return "No plugins are currently available";
  const lines = entries.map((entry, index) => `  ${String(index + 1).padStart(2, "0")} ${entry}`);
  return [`Listing ${entries.length} plugins:`, ...lines].join("\n");
}

function carbonList(loader: PluginLoader): string {
  const scripts = [...loader.running.values()].map(({ name, title, author, version }) => {
    const [Major, Minor, Patch] = version.split(".").map(Number);
    const Version = { Major, Minor, Patch };
    return { Name: name, Title: title, Author: author, Version, FileName: `${name}.cs` };
  });
  const pathOf = (name: string): string => `/server/carbon/plugins/${name}.cs`;
  const failed = idle(loader).flatMap((name) => {
    const error = loader.errors.get(name);
    return error
      ? { File: pathOf(name), Errors: [{ Message: error.message, Line: error.line, Column: 1 }] }
      : [];
  });
  const list = {
    Plugins: [
      { Name: "Carbon Community", IsCoreMod: true, Plugins: [{ Name: "Core", Version: "1.0.0" }] },
      { Name: "Scripts", IsCoreMod: false, Plugins: scripts },
    ],
    Unloaded: idle(loader).flatMap((name) => (loader.errors.has(name) ? [] : pathOf(name))),
    Failed: failed,
  };
  return JSON.stringify(list, null, 2);
}

/** Oxide or Carbon, as `practice.framework` says: its version, its list of plugins, and loading them. */
export const framework: PracticeModule = (game) => {
  game.convar("practice.framework", "vanilla");
  game.convar("practice.frameworkversion", "");
  game.convar("practice.compilems", 10);
  const loader = pluginsOf(game);
  game.on("load", () => {
    for (const name of loader.files()) loader.load(name);
  });

  frameworkCommand(game, "version", (_, oxide) => {
    const version = game.get("practice.frameworkversion");
    return oxide
      ? `Oxide.Rust Version: ${version || "2.0.7000"}\nOxide.Rust Branch: master`
      : `Carbon ${version || "2.0.200.0"}/linux/2026.01.01.0 [production] [production_build] on Rust 1/1.1.1`;
  });

  frameworkCommand(game, "plugins", (args, oxide) => {
    if (oxide) return oxideList(loader);
    return args[0] === "--json" ? carbonList(loader) : [...loader.running.keys()].join("\n");
  });

  // Loading is reported later, to every console. Carbon does not answer the command at all.
  for (const verb of ["load", "reload"]) {
    frameworkCommand(game, verb, (args, oxide) => {
      for (const name of args[0] === "*" ? loader.files() : args) {
        if (oxide && !loader.files().includes(name))
          game.log(`Could not load plugin '${name}' (no plugin found with that file name)`, "Error");
        else if (verb === "reload" || !loader.running.has(name))
          setTimeout(() => game.phase === "frozen" || loader.load(name), game.number("practice.compilems"));
      }
      return undefined;
    });
  }

  frameworkCommand(game, "unload", (args) => {
    for (const name of args[0] === "*" ? [...loader.running.keys()] : args) loader.unload(name);
    return undefined;
  });
};
