export const community = {
  "announce.manage": "Create, change, send and delete announcements, in any channel and in game chat.",
  "announce.ping": "Work with announcements that ping a role.",
  "board.manage": "Create, change and delete boards, in any channel.",
  "wording.view": "Download the texts that players read, to translate them.",
} as const;
