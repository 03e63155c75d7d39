// Installs what is missing, then compiles. Plain JavaScript, because it runs before anything is installed.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const [major, minor] = process.versions.node.split(".").map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(
    `Garrison needs Node 20.19 or later, and this is ${process.version}. See https://nodejs.org.`,
  );
  process.exit(1);
}

function run(command) {
  // Standard input and output belong to the program that starts next, which may be part of a pipe.
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

const stamp = "node_modules/.garrison-lock-hash";
const wanted = createHash("sha256").update(readFileSync("package-lock.json")).digest("hex");
// npm runs this for a package after installing, and must not be made to install again underneath itself.
const packaging = process.argv.includes("--package");
const installed = packaging
  ? existsSync("node_modules/typescript")
  : existsSync(stamp) && readFileSync(stamp, "utf8") === wanted;
if (!installed) {
  console.error("Installing dependencies…");
  // No dependency needs its install script: Garrison links the Postgres libraries itself.
  run("npm ci --include=dev --include=optional --ignore-scripts --no-audit --no-fund --loglevel=error");
  writeFileSync(stamp, wanted);
}

if (packaging) rmSync("dist", { recursive: true, force: true });
run(
  `"${process.execPath}" node_modules/typescript/bin/tsc -p tsconfig.build.json${packaging ? " --declaration" : ""}`,
);
chmodSync("dist/src/cli/main.js", 0o755);
