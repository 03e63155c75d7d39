import { type Complaint, type Infer, setting, table } from "../formats/settings/schema.ts";
import { choice, matching, text } from "../formats/settings/types.ts";

const SUPERVISORS = ["systemd", "tmux", "docker", "linuxgsm", "windows"] as const;
export type SupervisorKind = (typeof SUPERVISORS)[number];

interface Launch {
  readonly start: string | undefined;
  readonly supervisor: SupervisorKind | undefined;
  readonly service: string | undefined;
}

function checkLaunch({ start, supervisor, service }: Launch): Complaint[] {
  if (supervisor && !service)
    return [{ path: ["service"], message: `is missing. Say what ${supervisor} calls the game` }];
  if (service && !supervisor)
    return [{ path: ["supervisor"], message: "is missing. Say what runs this service" }];
  if (supervisor === "tmux" && !start) {
    return [{ path: ["start"], message: "is missing. tmux needs the command to run in the session" }];
  }
  if (supervisor && supervisor !== "tmux" && start) {
    return [
      { path: ["start"], message: `is not used, because ${supervisor} starts the game. Remove one of them` },
    ];
  }
  return [];
}

export const hostSchema = table(
  {
    comment: "The server's files and process. Without it, something else must start the server.",
    validate: checkLaunch,
  },
  {
    type: setting(choice(["local"]), { comment: "Where the server runs.", default: "local" }),
    node: setting(text, {
      comment:
        "With several nodes: the one on this server's machine, by its GARRISON_NODE or else its host name. No other touches the server's files or process.",
      optional: true,
      example: "rust-box",
    }),
    directory: setting(text, {
      comment: "The folder that the game is installed in.",
      example: "/home/rust/server",
    }),
    identity: setting(matching("name", /^\w[\w. -]*$/, "must be a folder's name, not a path"), {
      comment: "Rust's server.identity: the folder under server/ that holds the world.",
      default: "my_server_identity",
      example: "main",
    }),
    start: setting(text, {
      comment: "The shell command that starts the game, run in that folder. It may loop.",
      optional: true,
      example: "./start.sh",
    }),
    supervisor: setting(choice(SUPERVISORS), {
      comment: "What starts and stops the game, if not Garrison itself.",
      optional: true,
      example: "systemd",
    }),
    service: setting(matching("name", /^\w[\w@:. -]*$/, "must be a name of letters, digits and @ : . _ -"), {
      comment:
        "The supervisor's name for the game: a unit, session, container, LinuxGSM script or Windows service.",
      optional: true,
      example: "rust-main",
    }),
    steamcmd: setting(text, {
      comment: "The SteamCMD program.",
      default: "steamcmd",
      example: "/usr/games/steamcmd",
    }),
  },
);

export type HostConfig = Infer<typeof hostSchema>;
