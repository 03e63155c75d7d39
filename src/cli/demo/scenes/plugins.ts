import { PracticeCatalogues } from "../../../practice/plugins/catalogues.ts";
import { installPlugin, type PluginSpec, writeIn } from "../../../practice/plugins/source.ts";
import { type Scene, setAll } from "../scene.ts";

function json(value: unknown): string {
  return JSON.stringify(value, null, 2);
}

const SETTINGS = { "Cooldown (seconds)": 300, "Kits per page": 6, "Log webhook": "" };

const KITS: PluginSpec = {
  name: "Kits",
  version: "1.0.0",
  config: json({ ...SETTINGS, "Show in chat": true, Version: "1.0.0" }),
  resetsConfig: true,
  divisors: ["Kits per page"],
  data: ["Kits/kits.json"],
  messages: { Claimed: "You claimed {0}.", Wait: "{0} is ready again in {1}." },
  permissions: ["kits.use", "kits.vip"],
};

const NEXT_KITS = {
  ...KITS,
  version: "1.1.0",
  config: json({ ...SETTINGS, "Reset on wipe": true, Version: "1.1.0" }),
};
const BROKEN_KITS = {
  ...NEXT_KITS,
  version: "1.2.0",
  error: "The name 'player' does not exist in the current context",
};

const GATHER: PluginSpec = {
  name: "GatherRates",
  title: "Gather Rates",
  config: '{\n  "Rates": {\n    "Wood": 2.0,\n    "Stones": 2.0\n  }\n}',
};

export const plugins: Scene = {
  hints: [
    "/config set plugin:Kits key:Cooldown (seconds) value:60      then: confirm",
    "/plugins check      then: update kits, twice; the second release is broken",
  ],
  async prepare({ practice: { directory }, config }) {
    for (const plugin of [KITS, GATHER]) installPlugin(directory, "oxide", plugin);
    const kits = { starter: { Items: ["hatchet", "bandage"], Uses: 3, Spawn: "120.5 14 -300" } };
    writeIn(directory, "oxide/data/Kits/kits.json", json(kits));
    writeIn(directory, "oxide/lang/de/Kits.json", json({ Claimed: "Du hast {1} abgeholt." }));

    const catalogues = await new PracticeCatalogues().listen();
    for (const plugin of [NEXT_KITS, GATHER, { name: "DoorTimer", title: "Door Timer", version: "1.4.2" }])
      catalogues.umod.set(plugin.name, plugin);
    catalogues.onDownload = (name) => name === KITS.name && catalogues.umod.set(name, BROKEN_KITS);
    setAll(config, ["sources"], catalogues.sources);
    return () => catalogues.close();
  },
};
