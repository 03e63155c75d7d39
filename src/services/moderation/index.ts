import { Emitter } from "../../core/emitter.ts";
import { Members } from "../../discord/members.ts";
import type { Foundation } from "../../foundation.ts";
import { BanImport } from "../ban-lists/ban-import.ts";
import { BanLists } from "../ban-lists/ban-lists.ts";
import { Amendments } from "../cases/amendments.ts";
import { Authority } from "../cases/authority.ts";
import { CaseBook } from "../cases/case-book.ts";
import { CaseLog } from "../cases/case-log.ts";
import { Conduct } from "../cases/conduct.ts";
import { Presets } from "../cases/presets.ts";
import { Sanctions } from "../cases/sanctions.ts";
import { LineBatcher } from "../chat/batcher.ts";
import { ChatRelay } from "../chat/relay.ts";
import { Doorkeeper } from "../links/doorkeeper.ts";
import { Linking } from "../links/linking.ts";
import { Links } from "../links/links.ts";
import { RoleGroups } from "../links/role-groups.ts";
import { RolePoll } from "../links/role-poll.ts";
import { Whitelist } from "../links/whitelist.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { PlacesServices } from "../places/index.ts";
import { ChatArchive } from "../players/chat-archive.ts";
import { PlayerDirectory } from "../players/directory.ts";
import type { GameEvents } from "../players/game-events.ts";
import { PlayerData } from "../players/player-data.ts";
import { PlayerLog } from "../players/player-log.ts";
import { Privacy } from "../players/privacy.ts";
import { Profiles } from "../players/profiles.ts";
import { Roster } from "../players/roster.ts";
import { ReportDesk } from "../reports/desk.ts";
import { ReportIntake } from "../reports/intake.ts";
import { Adoption } from "../sanctions/adoption.ts";
import { Enforcer } from "../sanctions/enforcer.ts";
import { GameAdmins } from "../sanctions/game-admins.ts";
import { ListedBans } from "../sanctions/listed-bans.ts";
import type { ServerServices } from "../servers/index.ts";
import { MemberPreferences } from "../settings/member-preferences.ts";
import { addChores, moderationData } from "./stored-data.ts";

export interface ModerationServices {
  readonly gameEvents: GameEvents;
  readonly links: Links;
  readonly playerData: PlayerData;
  readonly players: PlayerDirectory;
  readonly roster: Roster;
  readonly profiles: Profiles;
  readonly privacy: Privacy;
  readonly presets: Presets;
  readonly sanctions: Sanctions;
  readonly conduct: Conduct;
  readonly caseBook: CaseBook;
  readonly amendments: Amendments;
  readonly banLists: BanLists;
  readonly banImport: BanImport;
  readonly reportIntake: ReportIntake;
  readonly reportDesk: ReportDesk;
  readonly chatRelay: ChatRelay;
  readonly linking: Linking;
  readonly whitelist: Whitelist;
}

export function moderationServices(
  given: Foundation & ServerServices & MaintenanceServices & PlacesServices,
): ModerationServices {
  const { duties, config, log } = given;
  const gameEvents: GameEvents = new Emitter(log);
  const [links, players, playerData] = [new Links(given), new PlayerDirectory(given), new PlayerData()];
  const playerLog = duties.add(new PlayerLog(given));
  const roster = duties.add(new Roster({ ...given, gameEvents, playerLog }));
  duties.add(new ChatArchive({ ...given, gameEvents, playerLog }));
  const members = new Members({ ...given, guildId: config.discord.guildId });
  const preferences = new MemberPreferences(given);
  const people = {
    ...given,
    gameEvents,
    links,
    players,
    playerData,
    playerLog,
    roster,
    members,
    preferences,
  };
  playerData.register(...moderationData(given));
  addChores(given);

  const caseLog = new CaseLog(given);
  const gameAdmins = duties.add(new GameAdmins(people));
  const listedBans = new ListedBans({ ...given, gameAdmins, adoption: new Adoption({ ...given, caseLog }) });
  const enforcer = duties.add(new Enforcer({ ...people, listedBans }));
  const presets = new Presets(given);
  const deps = { ...people, caseLog, gameAdmins, enforcer, presets, authority: new Authority(people) };
  const [sanctions, conduct] = [new Sanctions(deps), new Conduct(deps)];

  const rolePoll = duties.add(new RolePoll(deps));
  duties.add(new RoleGroups({ ...deps, rolePoll }));
  const doorkeeper = duties.add(new Doorkeeper({ ...deps, rolePoll }));

  return {
    ...{ gameEvents, links, playerData, players, roster, presets, sanctions, conduct },
    profiles: new Profiles(deps),
    privacy: new Privacy(deps),
    caseBook: new CaseBook(deps),
    amendments: new Amendments(deps),
    banLists: new BanLists(deps),
    banImport: new BanImport(deps),
    reportIntake: new ReportIntake(deps),
    reportDesk: new ReportDesk({ ...deps, sanctions, conduct }),
    chatRelay: new ChatRelay({ ...deps, batcher: duties.add(new LineBatcher(given)) }),
    linking: new Linking(deps),
    whitelist: new Whitelist({ ...deps, doorkeeper }),
  };
}
