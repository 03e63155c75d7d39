import { type Complaint, type Infer, optional, setting, table } from "../formats/settings/schema.ts";
import { choice, exactText, flag, integer, text } from "../formats/settings/types.ts";
import { GAME_KINDS, GAMES } from "../games/index.ts";
import { webRconPasswordFault } from "../rcon/webrcon.ts";
import { channelsSchema } from "./channels.ts";
import { communityServerSettings } from "./community/index.ts";
import { hostSchema } from "./host.ts";
import { hostName } from "./host-name.ts";
import { maintenanceServerSettings } from "./maintenance/index.ts";
import { languageCode } from "./messages.ts";
import { moderationServerSettings } from "./moderation/index.ts";
import { panelServerSettings } from "./panel/index.ts";
import { pluginsServerSettings } from "./plugins/index.ts";
import { restartSchema } from "./restart.ts";
import { telemetryServerSettings } from "./telemetry/index.ts";
import { worldServerSettings } from "./world/index.ts";

const rconSchema = table(
  { comment: "The game's remote console." },
  {
    host: setting(hostName, { comment: "Where it listens.", default: "127.0.0.1" }),
    port: setting(integer(1, 65535), { comment: "Its port. In Rust, +rcon.port.", example: 28016 }),
    password: setting(exactText, {
      comment: "Its password. Keep the password itself in .env.",
      secret: true,
      example: "${MAIN_RCON_PASSWORD}",
    }),
    protocol: setting(choice(["web", "source"]), {
      comment: 'For Rust only: "source" if it runs with +rcon.web 0.',
      default: "web",
    }),
    tls: setting(flag, { comment: "For Rust only: whether it runs with +rcon.ssl.", default: false }),
  },
);

export const serverSchema = table(
  {
    comment: "A game server, under the name that commands use for it. Only game and rcon are needed.",
    validate({ game, rcon }): Complaint[] {
      const fault = GAMES[game].hasWebRcon && rcon.protocol === "web" && webRconPasswordFault(rcon.password);
      return fault ? [{ path: ["rcon", "password"], message: fault }] : [];
    },
  },
  {
    game: setting(choice(GAME_KINDS), {
      comment: 'Which game it runs. "source" is any other game with Source RCON.',
      example: "rust",
    }),
    name: setting(text, { comment: "The name that members see.", optional: true, example: "EU Main" }),
    framework: setting(choice(["oxide", "carbon", "vanilla"]), {
      comment: "For Rust only: its plugin framework.",
      optional: true,
      example: "oxide",
    }),
    language: setting(languageCode, {
      comment: "The language of its game chat, if it is not the one at the top of the file.",
      optional: true,
      example: "de",
    }),
    rcon: rconSchema,
    host: optional(hostSchema),
    restart: restartSchema,
    channels: channelsSchema,
    ...maintenanceServerSettings,
    ...moderationServerSettings,
    ...communityServerSettings,
    ...telemetryServerSettings,
    ...pluginsServerSettings,
    ...panelServerSettings,
    ...worldServerSettings,
  },
);

export type ServerConfig = Infer<typeof serverSchema>;
