export const TOKEN = "stand-in.bot-token.for-tests";
export const BOT = "100000000000000001";
export const GUILD = "100000000000000010";
export const CHANNELS = {
  staffLog: "100000000000000021",
  announcements: "100000000000000022",
  chat: "100000000000000023",
};
export const ROLES = {
  admin: "100000000000000031",
  moderator: "100000000000000032",
  bot: "100000000000000039",
};

export interface Member {
  id: string;
  name: string;
  roles: string[];
}

export const OWNER: Member = { id: "100000000000000101", name: "owner", roles: [] };
export const ADMIN: Member = { id: "100000000000000102", name: "admin", roles: [ROLES.admin] };
export const MODERATOR: Member = { id: "100000000000000103", name: "moderator", roles: [ROLES.moderator] };
export const MEMBER: Member = { id: "100000000000000104", name: "member", roles: [] };

let lastId = 200_000_000_000_000_000n;

export function snowflake() {
  return String(++lastId);
}

export function userJson({ id, name }: Pick<Member, "id" | "name">) {
  return { id, username: name, discriminator: "0", global_name: null, avatar: null, bot: id === BOT };
}

export function memberJson(member: Member) {
  return {
    user: userJson(member),
    roles: member.roles,
    permissions: "0",
    joined_at: "2026-01-01T00:00:00Z",
    flags: 0,
  };
}

export function channelJson(id: string) {
  const name = Object.entries(CHANNELS).find(([, known]) => known === id)?.[0] ?? "general";
  return { id, type: 0, guild_id: GUILD, name, permission_overwrites: [] };
}

export function guildJson(roleIds: string[], botPermissions: bigint) {
  const role = (id: string) => ({
    id,
    name: id,
    permissions: String(id === ROLES.bot ? botPermissions : 0n),
    position: 0,
    colors: {},
  });
  return {
    id: GUILD,
    name: "Test Community",
    owner_id: OWNER.id,
    roles: [GUILD, ...roleIds].map(role),
    channels: Object.values(CHANNELS).map(channelJson),
  };
}
