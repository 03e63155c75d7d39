export type Framework = "oxide" | "carbon";

/** What a framework's console commands begin with. Neither knows the other's. */
export const COMMAND_PREFIX: Readonly<Record<Framework, string>> = { oxide: "oxide", carbon: "c" };

export const FRAMEWORK_NAMES: Readonly<Record<Framework, string>> = { oxide: "Oxide", carbon: "Carbon" };

/** Where a framework keeps its files, from the server's folder. */
export function foldersOf(framework: Framework): Record<"plugins" | "config" | "data" | "lang", string> {
  return {
    plugins: `${framework}/plugins`,
    config: framework === "oxide" ? "oxide/config" : "carbon/configs",
    data: `${framework}/data`,
    lang: `${framework}/lang`,
  };
}
