/** What owners make or edit. An update adds such a file if it is missing, and never replaces or removes one. */
const OWNERS = [
  /^(server|oxide|cfg|HarmonyMods|lgsm|\.garrison)\//i,
  /^carbon\/((plugins|configs|data|lang|logs|modules|extensions|harmony)\/|config[\w.]*\.json$)/i,
  /^[^/]+\.(sh|bat|cmd|ps1|cfg|ini|toml|env)$/i,
];

export function isOwners(path: string): boolean {
  return OWNERS.some((pattern) => pattern.test(path));
}
