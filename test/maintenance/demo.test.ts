import { expect, test } from "vitest";
import { spawnCli } from "../support/cli.ts";
import { tempFolder } from "../support/scope.ts";

test.runIf(process.env.THOROUGH)("the demo updates, wipes and undoes", { timeout: 240_000 }, async () => {
  const lines = ["/update now in:0", "/wipe now seed:42 in:0", "/wipe undo in:0"].map(
    (line) => `${line} --yes\nwait\n`,
  );
  const { code, stdout } = await spawnCli({ folder: await tempFolder() }, ["demo"], lines.join("")).ended;
  expect(code).toBe(0);
  expect(stdout).toMatch(
    /Installed build 21000200 with Oxide 2.0.7001.*The map is .* seed 42,.*The wipe is undone.* seed 1337,/s,
  );
});
