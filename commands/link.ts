import { command } from "../src/dispatch/command.ts";

export const link = command({
  name: "link",
  description: "Get a code that links your game account to you",
  permission: "public",
  private: true,
  options: {},
  run: async ({ actor }, { linking }) => ({ content: await linking.begin(actor) }),
});

export const unlink = command({
  name: "unlink",
  description: "Remove the link to your game account",
  permission: "public",
  private: true,
  options: {},
  run: async ({ actor }, { linking }) => ({ content: await linking.unlinkSelf(actor) }),
});
