import { posix } from "node:path";
import { Refusal } from "../../src/core/refusal.ts";
import { code, inline } from "../../src/discord/markdown.ts";
import {
  type Args,
  type Command,
  command,
  group,
  type Options,
  previewed,
} from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { changedLines } from "../../src/formats/changed-lines.ts";
import type { ModRules } from "../../src/games/schedule1/policy.ts";
import type { ModChange } from "../../src/services/mods/mods.ts";
import { previewOf } from "../views/preview.ts";

import { check } from "./check.ts";
import { checkedHash, hash, known, server } from "./options.ts";
import { list, notesOn, startWarning } from "./status.ts";

/** A command that shows the diff of one of the server's files, and writes it once that is confirmed. */
function editing<Given extends Options>(
  name: string,
  description: string,
  options: Given,
  changeOf: (args: Args<Given>) => ModChange,
): Command {
  return previewed({
    ...{ name, description, permission: "mods.edit" },
    options: { ...options, server },
    async preview({ actor, args }, { mods }) {
      const draft = await mods.plan(actor, args.server as string | undefined, changeOf(args));
      const { path, original, document } = draft.file;
      const question = `Change ${path} on ${draft.server.name}?`;
      const diff = await changedLines(original, String(document));
      return {
        plan: draft.plan,
        message: previewOf(question, startWarning(draft.rules), {
          lines: diff.split("\n"),
          fileName: "changes.diff",
        }),
      };
    },
    async confirm({ actor, plan }, { mods }) {
      const { file, ...status } = await mods.apply(actor, plan);
      const { host, name: serverName } = status.server;
      const done = `${code(file.path)} on **${inline(serverName)}** is changed. The server reads it when it starts.`;
      const byHand =
        "Garrison cannot reach this server's files: make the same change there, as in this copy.";
      return {
        content: [done, ...(host ? [] : [byHand]), ...notesOn(status)].join("\n"),
        files: host ? [] : [{ name: posix.basename(file.path), data: file.bytes() }],
      };
    },
  });
}

const by = option.choice("What the value is. The default is id", ["id", "name", "hash"]).optional();
const approved = ({ approvals }: ModRules): string[] =>
  approvals.map((each) => each.modId || each.displayName);
const companions = (rules: ModRules): string[] => rules.companions.map(({ modId }) => modId);
const pinnable = known("A companion or an approved mod", (rules) => [
  ...companions(rules),
  ...approved(rules),
]);

const edits = [
  editing(
    "deny",
    "Keep out clients that have a mod",
    { mod: option.text("The mod's id, name or SHA-256"), by },
    ({ mod, by = "id" }) => ({ kind: "deny", by, value: by === "hash" ? checkedHash(mod, "mod") : mod }),
  ),
  editing(
    "undeny",
    "Take a mod off a deny list",
    { mod: known("The mod's id, name or SHA-256", ({ denied }) => Object.values(denied).flat()), by },
    ({ mod, by = "id" }) => ({ kind: "undeny", by, value: mod }),
  ),
  editing(
    "approve",
    "Approve a client-only mod for strict mode",
    {
      mod: option.text("The mod's id").optional(),
      name: option.text("Its display or assembly name, for a mod with no id").optional(),
      sha256: hash.optional(),
    },
    ({ mod = "", name = "", sha256 }) => {
      if (!mod && !name) throw new Refusal("invalid_input", "Give the mod's id as mod, or its name as name.");
      return { kind: "approve", modId: mod, displayName: name, hash: sha256 };
    },
  ),
  editing(
    "unapprove",
    "Withdraw an approval, with its pins",
    { mod: known("The mod", approved) },
    ({ mod }) => ({
      kind: "unapprove",
      mod,
    }),
  ),
  editing(
    "pin",
    "Let a build of a mod pass strict mode",
    { mod: pinnable, sha256: hash },
    ({ mod, sha256 }) => ({
      kind: "pin",
      mod,
      hash: sha256,
    }),
  ),
  editing("unpin", "Remove a pinned hash", { mod: pinnable, sha256: hash }, ({ mod, sha256 }) => ({
    kind: "unpin",
    mod,
    hash: sha256,
  })),
  editing(
    "strict",
    "Turn strict mode, in which every mod needs a pinned hash, on or off",
    { enabled: option.boolean("Whether it is on") },
    ({ enabled }) => ({ kind: "strict", on: enabled }),
  ),
];

const FROM_DLLS = "The server itself takes companions from its mods' DLLs, so keep the two alike.";

const addCompanion = command({
  name: "add",
  description: "Tell Garrison of a companion that a server mod declares",
  permission: "mods.edit",
  options: {
    mod: option.text("The mod's id"),
    name: option.text("The name that players are told").optional(),
    required: option.boolean("Whether players need it to join. The default is true").optional(),
    "min-version": option.text("The lowest version that may join", { max: 60 }).optional(),
    server,
  },
  async run({ actor, args }, { mods }) {
    const { mod: modId, name: displayName = modId, required = true, "min-version": minVersion = "" } = args;
    const companion = { modId, displayName, required, minVersion, pinnedSha256: [] };
    const { name } = await mods.addCompanion(actor, args.server, companion);
    return {
      content: `Verdicts for **${inline(name)}** now count ${code(modId)} as a companion. ${FROM_DLLS}`,
    };
  },
});

const removeCompanion = command({
  name: "remove",
  description: "Forget a companion",
  permission: "mods.edit",
  options: { mod: known("The mod's id", companions), server },
  async run({ actor, args }, { mods }) {
    const { name } = await mods.removeCompanion(actor, args.server, args.mod);
    return { content: `What was added for ${code(args.mod)} on **${inline(name)}** is gone. ${FROM_DLLS}` };
  },
});

export const mods = group({
  name: "mods",
  description: "Manage the client mods of a Schedule I server",
  subcommands: [
    ...[list, check, ...edits],
    group({
      name: "companion",
      description: "The client halves of server mods",
      subcommands: [addCompanion, removeCompanion],
    }),
  ],
});
