/** What a host may be unable to promise. Every host has files and backups. */
export type Capability =
  /** It starts and stops the game, and keeps it down. Updates, wipes and restores need that. */
  | "power"
  /** An update is downloaded while players play. */
  | "staging"
  /** The build changes only when Garrison changes it, so a failed update can be taken back. */
  | "goingBack"
  /** The game's process is seen to have exited before any file moves. */
  | "confirmedExit";

/** For each capability that a host lacks, the sentence that staff are told. */
export type Limits = Readonly<Partial<Record<Capability, string>>>;

const ONLY_SFTP = "Its host offers only SFTP";

export const LIMITS: Readonly<Record<"local" | "ssh" | "sftp" | "pterodactyl", Limits>> = {
  local: {},
  ssh: {},
  sftp: {
    power: `${ONLY_SFTP}, so Garrison can neither start the game nor keep it down.`,
    staging: `${ONLY_SFTP}, so SteamCMD cannot be run there.`,
    goingBack: `${ONLY_SFTP}, so whatever starts the game may also update it.`,
    confirmedExit: `${ONLY_SFTP}, so the game's exit cannot be confirmed.`,
  },
  pterodactyl: {
    staging: "Nothing is staged: the panel downloads the update while the server is down.",
    goingBack:
      "The panel installs the latest build and framework at every start, and there is no going back.",
    confirmedExit:
      "Only the panel's word confirms the exit. Let none of its schedules or users start the server meanwhile.",
  },
};
