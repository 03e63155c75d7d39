import type { Entry, Section, SettingsPage } from "../services/settings/model.ts";
import { sectionsFault } from "../services/settings/pages.ts";
import { checkedGuard } from "./commands.ts";
import type { Shield } from "./shield.ts";

function entryOf(entry: Entry, shield: Shield): Entry {
  if (entry.type === "group")
    return { ...entry, entries: entry.entries.map((each) => entryOf(each, shield)) };
  if (entry.type === "button") return { ...entry, press: (viewer) => shield.run(() => entry.press(viewer)) };
  if (entry.type !== "image") return entry;
  const { image } = entry;
  return typeof image === "function" ? { ...entry, image: () => shield.briefly(image) } : entry;
}

function sectionsOf(sections: readonly Section[], shield: Shield): Section[] {
  const fault = sectionsFault(sections);
  if (fault) throw new Error(`on a settings page, ${fault}`);
  return sections.map((section) => ({
    ...section,
    entries: section.entries.map((entry) => entryOf(entry, shield)),
  }));
}

/** A value is saved whatever becomes of `onChange`, so its failure is not the viewer's. */
export function settingsPageOf(page: SettingsPage, shield: Shield): SettingsPage {
  const { id = "", sections } = page;
  if (!/^[^/@\s]{1,100}$/.test(id)) throw new Error(`"${id}" cannot be the id of a page`);
  if (!sections) throw new Error(`the settings page "${id}" has no sections`);
  return {
    ...page,
    group: page.group ?? shield.id,
    permission: checkedGuard(page.permission ?? "settings.edit"),
    onChange: (viewer) => shield.quietly("onChange", () => shield.briefly(() => page.onChange?.(viewer))),
    sections:
      typeof sections === "function"
        ? (viewer) => shield.briefly(async () => sectionsOf(await sections(viewer), shield))
        : sectionsOf(sections, shield),
  };
}
