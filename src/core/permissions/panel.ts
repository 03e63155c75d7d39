export const panel = {
  "panel.servers": "See the Servers tab of `/panel`. Each button there needs its command's own permission.",
  "settings.edit": "See and change Garrison's everyday settings, and shared settings of add-ons and schemas.",
  "addons.use": "Use those commands and tabs of add-ons that name no other permission.",
  "mods.view": "See a Schedule I server's client mod policy, and ask for verdicts.",
  "mods.edit": "Change a Schedule I server's client mod policy and its server_config.toml.",
} as const;
