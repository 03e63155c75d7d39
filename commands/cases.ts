import { isUtf8 } from "node:buffer";
import { inline, stamp, who } from "../src/discord/markdown.ts";
import type { Attachment } from "../src/discord/message.ts";
import { command, group } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { plural, truncate } from "../src/formats/text.ts";
import { CASE_KINDS } from "../src/services/cases/case.ts";
import { caseCard } from "../src/services/cases/case-card.ts";
import { evidenceOption, reasonOption, serversOption, termOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { casesView, handledView } from "./views/cases.ts";

const id = option.integer("The case's number", { min: 1, max: Number.MAX_SAFE_INTEGER });
const AMENDMENTS_SHOWN = 8;

const list = command({
  name: "list",
  description: "List cases, newest first",
  permission: "moderation.cases",
  effect: "reads",
  paged: true,
  options: {
    player: playerOption().optional(),
    kind: option.choice("Only this kind", CASE_KINDS).optional(),
    server: serversOption,
    by: option.user("Only those that this person made").optional(),
  },
  async run({ actor, args, page: wanted }, { caseBook }) {
    const page = await caseBook.list(actor, args, wanted);
    return casesView(plural(page.total, "case"), page);
  },
});

/** Secrets are masked in text files, which would garble one that is not UTF-8. */
function asAttachment({ name, data }: Attachment): Attachment {
  return { name: /\.(txt|log|diff)$/.test(name) && !isUtf8(data) ? `${name}.bin` : name, data };
}

const show = command({
  name: "show",
  description: "Show a case with its evidence and amendments",
  permission: "moderation.cases",
  effect: "reads",
  options: { id },
  async run({ actor, args }, { caseBook, serverName }) {
    const { entry, evidence, amendments } = await caseBook.show(actor, args.id);
    const fields = amendments.slice(-AMENDMENTS_SHOWN).map(({ at, actor: by, change }) => ({
      name: "Amended",
      value: `${stamp(at)} by ${who(by)}: ${inline(truncate(change, 400))}`,
    }));
    const card = caseCard(
      entry,
      serverName,
      evidence.map(({ name }) => name),
    );
    return { embeds: [{ ...card, fields }], files: evidence.map(asAttachment) };
  },
});

const amend = command({
  name: "amend",
  description: "Change a case's reason or length, or add evidence",
  permission: "moderation.amend",
  options: {
    id,
    reason: reasonOption("The new reason").optional(),
    duration: termOption("The new length, counted from when the case was made, or permanent").optional(),
    evidence: evidenceOption,
  },
  run: async ({ actor, args }, { amendments, serverName }) =>
    handledView(await amendments.amend(actor, args.id, args), serverName),
});

export const cases = group({
  name: "cases",
  description: "Read and amend the record of what staff did to players",
  subcommands: [list, show, amend],
});
