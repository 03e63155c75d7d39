import type { Messages } from "../../../messages/messages.ts";
import { localise } from "../../settings/model.ts";
import type { Navigator } from "../../settings/navigator.ts";
import type { Tab } from "../tab.ts";

export function settingsTab({
  navigator,
  messages,
}: {
  readonly navigator: Navigator;
  readonly messages: Messages;
}): Tab {
  return {
    id: "settings",
    icon: "⚙️",
    name: (language) => messages.render("settings.title", {}, { language }),
    order: 600,
    group: "utility",
    permission: "public",
    async render({ member }) {
      const language = await navigator.languageOf(member);
      const pages = navigator.pagesFor(member).filter(({ parent }) => parent === undefined);
      return {
        items: pages.map(({ id, title, group }) => ({
          id,
          label: localise(title, language),
          detail: localise(group, language),
          settings: id,
        })),
      };
    },
  };
}
