import { packagePath } from "../../../core/package.ts";
import type { Scene } from "../scene.ts";

export const panel: Scene = {
  hints: [
    "/panel",
    "/settings                                     then an option in (brackets), such as: garrison",
  ],
  async prepare({ config }) {
    config.set(["addons"], [packagePath("dist/examples/addons/restart-vote.js")]);
    return undefined;
  },
};
