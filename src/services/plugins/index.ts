import type { Foundation } from "../../foundation.ts";
import { Configs } from "../plugin-files/configs.ts";
import { PluginEditor } from "../plugin-files/editor.ts";
import { FileHistory } from "../plugin-files/history.ts";
import { JsonFiles } from "../plugin-files/json-files.ts";
import { PendingLoads } from "../plugin-files/pending-loads.ts";
import { Turns } from "../plugin-files/turns.ts";

export interface PluginsServices {
  readonly configs: Configs;
  readonly jsonFiles: JsonFiles;
  /** For services that change a plugin's file under a permission of their own. */
  readonly pluginEditor: PluginEditor;
}

export function pluginsServices(deps: Foundation): PluginsServices {
  const [history, turns] = [new FileHistory(deps), new Turns(deps)];
  const pending = deps.duties.add(new PendingLoads({ ...deps, history, turns }));
  const editor = new PluginEditor({ ...deps, history, turns, pending });
  const jsonFiles = new JsonFiles({ ...deps, editor, history });
  return { configs: new Configs({ ...deps, jsonFiles }), jsonFiles, pluginEditor: editor };
}
