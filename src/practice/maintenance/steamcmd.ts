// The practice SteamCMD program. Its first argument is the depot, and the rest are SteamCMD's own.
import { appendFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { writeIn } from "../plugins/source.ts";
import { download, type Offer, offerIn, readJson, writeManifest } from "./depot.ts";

const [depot = "", ...args] = process.argv.slice(2);
const home = process.env.HOME ?? homedir();
const CACHE = "Steam/appcache/appinfo.vdf";

/** The real one also answers from its cache, however it is asked. */
function printAppInfo(offer: Offer): void {
  const known = readJson<Offer>(home, CACHE) ?? offer;
  writeIn(home, CACHE, JSON.stringify(known));
  const branch = `"buildid" "${known.id}" "timeupdated" "${known.publishedAt}"`;
  console.log('"258550"\n{\n\t"depots"\n\t{\n\t\t"258552" { "manifests" { "public" { "gid" "77" } } }');
  console.log(`\t\t"branches" { "staging" { "buildid" "99999999" } "public" { ${branch} } }\n\t}\n}`);
}

/** A failure ends with the exit code 0, as the real one's sometimes do. */
function update(offer: Offer, failure: string | undefined): void {
  const folder = args[args.indexOf("+force_install_dir") + 1] ?? ".";
  if (failure) {
    writeManifest(folder, { StateFlags: 1026, buildid: offer.id });
    console.log(`Error! App '258550' state is ${failure} after update job.`);
  } else {
    download(depot, offer, folder, args.includes("validate"));
    console.log("Success! App '258550' fully installed.");
  }
}

appendFileSync(join(depot, "calls.log"), `${args.join(" ")}\n`);
console.log("Connecting anonymously to Steam Public...OK");
const offer = offerIn(depot);
const [failure, ...later] = readJson<string[]>(depot, "failures.json") ?? [];
if (!offer || failure === "silence") {
  console.log("Timed out waiting for AppInfo update.");
  process.exitCode = 1;
} else if (args.includes("+app_update")) {
  writeIn(depot, "failures.json", JSON.stringify(later));
  update(offer, failure);
} else {
  printAppInfo(offer);
}
