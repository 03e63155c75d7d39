import { createHash, randomBytes } from "node:crypto";
import { chmodSync, existsSync, readdirSync, readFileSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MINUTE } from "../../src/core/clock.ts";
import { packagePath } from "../../src/core/package.ts";
import { type Capability, LIMITS } from "../../src/hosts/limits.ts";
import { zipOf } from "../../src/practice/maintenance/archives.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { HOST_KINDS, hosted, hostOf } from "../support/hosts.ts";
import { gameProcess } from "../support/practice.ts";

const AWKWARD = ["-", "-rf", "it's $(touch made) `id`", 'a "b" & c;d', "ünï 世界", "50%+#?=.json", "*"];
const sha256 = (text: string) => createHash("sha256").update(text).digest("hex");

describe.each(HOST_KINDS)("the %s host", (kind) => {
  const can = (capability: Capability) => !LIMITS[kind][capability];

  async function setUp(contents: Record<string, string> = {}) {
    const game = await gameProcess({ "practice.bootms": 0 });
    for (const [path, text] of Object.entries(contents)) writeIn(game.directory, path, text);
    const host = hostOf((await hosted(kind, game)).config);
    const at = (path: string) => join(game.directory, path);
    return { ...host, game, at, onDisk: (path: string) => readFileSync(at(path), "utf8") };
  }

  test("passes its check, and declares its limits", async () => {
    const { check, limits, supervisor } = await setUp();
    await check();
    expect(limits).toEqual(LIMITS[kind]);
    expect(supervisor !== undefined).toBe(can("power"));
  });

  test("gives back every byte, and leaves nothing beside a file that it replaces", async () => {
    const { files, at } = await setUp();
    for (const data of [
      randomBytes(5 * 1024 * 1024 + 1),
      Buffer.alloc(0),
      Buffer.from('\uFEFF{"a": 1.0}\r\n'),
    ]) {
      await files.write("new/deep/file", data);
      expect(readFileSync(at("new/deep/file")).equals(data)).toBe(true);
      expect((await files.read("new\\deep\\file", data.length))?.equals(data)).toBe(true);
    }
    expect(readdirSync(at("new/deep"))).toEqual(["file"]);
  });

  test("lists by name, and takes what is not there for empty", async () => {
    const { files, toolbox, at } = await setUp({ "top/b": "12", "top/a/c": "" });
    const modifiedAt = new Date("2026-03-01T12:00:00Z");
    utimesSync(at("top/b"), modifiedAt, modifiedAt);
    expect(await files.list("top")).toMatchObject([
      { name: "a", kind: "folder" },
      { name: "b", kind: "file", size: 2, modifiedAt },
    ]);
    expect(await toolbox.walk("top")).toMatchObject([
      { path: "a/c" },
      { path: "b", size: 2, modifiedMs: +modifiedAt },
    ]);
    expect(await files.stat(".")).toMatchObject({ kind: "folder" });
    expect([await files.stat("no/such"), await files.read("no/such", 9)]).toEqual([undefined, undefined]);
    expect([await files.list("no/such"), await toolbox.walk("no/such")]).toEqual([[], []]);
    await files.remove("no/such");
  });

  test("renames over a file and into new folders, and removes whole folders", async () => {
    const { files, at, onDisk } = await setUp({ "x/new": "new", "x/old": "old" });
    await files.rename("x/new", "x/old");
    await files.rename("x/old", "y/z/moved");
    expect([readdirSync(at("x")), onDisk("y/z/moved")]).toEqual([[], "new"]);
    await expect(files.rename("x/new", "y/z/moved")).rejects.toMatchObject({ code: "host_failed" });
    expect(onDisk("y/z/moved")).toBe("new");
    await files.remove("y");
    expect(existsSync(at("y"))).toBe(false);
  });

  test("refuses a path that leads out, the folder itself, and a file over the limit", async () => {
    const { files, toolbox } = await setUp({ "in/large": "12345" });
    const inner = toolbox.filesIn("in");
    const attempts = [
      () => inner.read("../start.sh", 1000),
      () => inner.write("a/../../made", Buffer.from("")),
      () => inner.rename("large", "../made"),
      () => inner.remove("."),
      () => toolbox.copy("in", "out", ["../start.sh"]),
      () => files.read("in/large", 4),
    ];
    for (const attempt of attempts) await expect(attempt()).rejects.toMatchObject({ code: "invalid_input" });
  });

  test("copies, links and sums files of any name, and leaves out one that has vanished", async () => {
    const names = AWKWARD.flatMap((name) => [name, `in ${name}/${name}`]).sort();
    const { toolbox, at, onDisk } = await setUp(
      Object.fromEntries(names.map((name) => [`from/${name}`, name])),
    );
    writeIn(at("."), "copy/-rf", "in the way");
    writeIn(at("."), "from/not asked for", "");
    chmodSync(at("from/-"), 0o700);
    utimesSync(at("from/-"), 1_700_000_000, 1_700_000_000);
    for (const how of ["copy", "link"] as const) {
      await toolbox[how]("from", how, ["gone", ...names]);
      expect((await toolbox.walk(how)).map(({ path }) => path)).toEqual(names);
      expect(names.map((name) => onDisk(`${how}/${name}`))).toEqual(names);
      expect(statSync(at(`${how}/-`))).toMatchObject({ mode: 0o100700, mtimeMs: 1_700_000_000_000 });
      await toolbox[how]("from", how, ["gone"]);
      await toolbox[how]("nowhere", how, ["gone"]);
    }
    expect(await toolbox.checksums("copy", [...names, "gone"])).toEqual(
      new Map(names.map((name) => [name, sha256(name)])),
    );
    expect(await toolbox.walk("from")).toHaveLength(names.length + 1);
    expect(await toolbox.freeBytes("not/yet")).toBeGreaterThan(0);
    expect(await toolbox.locate("not/yet")).toBe(`${await toolbox.locate(".")}/not/yet`);
  });

  test("takes two copies into the same new folders at once", async () => {
    const folders = Array.from({ length: 100 }, (_, index) => `${index}/deep`);
    const [ones, others] = [folders.map((folder) => `${folder}/a`), folders.map((folder) => `${folder}/b`)];
    const { toolbox, at } = await setUp(Object.fromEntries([...ones, ...others].map((path) => [path, ""])));
    await Promise.all([toolbox.link(".", "late", ones), toolbox.copy(".", "late", others)]);
    expect([...ones, ...others].filter((path) => !existsSync(at(`late/${path}`)))).toEqual([]);
  });

  test(can("staging") ? "runs a program and unpacks an archive" : "refuses to run a program", async () => {
    const { toolbox, files, at, onDisk } = await setUp({
      "tool.sh": '#!/bin/sh\nprintf "%s\\n" "$HOME" "$@"\nexit 3\n',
    });
    chmodSync(at("tool.sh"), 0o755);
    const running = toolbox.run({ program: "./tool.sh", args: AWKWARD, home: at("home"), timeoutMs: MINUTE });
    if (!can("staging")) return expect(running).rejects.toMatchObject({ code: "unsupported" });
    expect(await running).toMatchObject({ exitCode: 3, stdout: `${[at("home"), ...AWKWARD].join("\n")}\n` });
    await files.write("pack.zip", zipOf({ "a/b.dll": "packed" }));
    await toolbox.unpack("pack.zip", "unpacked");
    expect(onDisk("unpacked/a/b.dll")).toBe("packed");
  });

  if (!can("power")) return;

  test("starts the game, and keeps it down once it has saved and exited", async () => {
    const { supervisor, game, at } = await setUp();
    writeIn(game.directory, "start.sh", `#!/bin/sh\nwhile true; do ${game.launchLine}; done\n`);
    expect(await supervisor?.isRunning()).toBe(false);
    await supervisor?.start();
    expect(await supervisor?.isRunning()).toBe(true);
    await game.ready();
    const quit = () => game.run("quit").then(Boolean, Boolean);
    expect(await supervisor?.stop({ quit, timeoutMs: MINUTE, signal: new AbortController().signal })).toBe(
      "exited",
    );
    expect([await supervisor?.isRunning(), await game.isUp(), game.boots()]).toEqual([false, false, 1]);
    expect(readdirSync(at("server/main"))).toContainEqual(expect.stringMatching(/\.sav$/));
  });
});

test("the manual's table is what the hosts declare", () => {
  const rows = readFileSync(packagePath("docs/hosts.md"), "utf8").split("\n");
  const titles: Record<Capability, string> = {
    power: "Power",
    staging: "Staging",
    goingBack: "Going back",
    confirmedExit: "Confirmed exit",
  };
  for (const [capability, title] of Object.entries(titles)) {
    const cells = rows
      .find((row) => row.startsWith(`| ${title}`))
      ?.split("|")
      .slice(2, -1);
    expect(cells?.map((cell) => cell.trim() === "yes")).toEqual(
      Object.values(LIMITS).map((limits) => !(capability in limits)),
    );
  }
});
