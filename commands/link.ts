import { command } from "../src/dispatch/command.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";

export const link = command({
  name: "link",
  description: ENGLISH.aboutLink,
  permission: "public",
  private: true,
  options: {},
  run: async ({ actor }, { linking }) => ({ content: await linking.begin(actor) }),
});

export const unlink = command({
  name: "unlink",
  description: ENGLISH.aboutUnlink,
  permission: "public",
  private: true,
  options: {},
  run: async ({ actor }, { linking }) => ({ content: await linking.unlinkSelf(actor) }),
});
