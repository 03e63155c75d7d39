import { packagePath } from "../../../core/package.ts";
import type { Scene } from "../scene.ts";

export const panel: Scene = {
  hints: [
    "/panel                                       then an option in (brackets), such as: players",
    "/settings                                    then: plugin settings",
  ],
  async prepare({ config }) {
    config.set(["addons"], [packagePath("dist/examples/addons/restart-vote.js")]);
    return undefined;
  },
};
