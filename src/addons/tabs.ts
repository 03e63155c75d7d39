import type { Audit } from "../services/audit/audit.ts";
import { TAB_GROUPS, type Tab, type TabButton, type TabVisit } from "../services/panel/tab.ts";
import type { AddonTab } from "./api.ts";
import { checkedGuard } from "./commands.ts";
import { ID } from "./modules.ts";
import type { Shield } from "./shield.ts";

/** Its id is put under the add-on's, and its buttons are audited as Garrison's own actions are. */
export function tabOf(tab: AddonTab, shield: Shield, audit: Audit): Tab {
  const { id = "", icon = "🧩", name = id, order = 1000, group = "primary", perServer = false } = tab;
  if (!ID.test(id) || typeof tab.render !== "function")
    throw new Error("a tab needs a render function, and an id of lower-case letters, digits and dashes");
  if (!TAB_GROUPS.includes(group) || !Number.isFinite(order))
    throw new Error(`the tab "${id}" needs a number as its order, and the group ${TAB_GROUPS.join(" or ")}`);
  const permission = checkedGuard(tab.permission);

  const audited = (button: TabButton, { member: actor, server }: TabVisit): TabButton => {
    const entry = { actor, server, action: checkedGuard(button.permission ?? permission) };
    if (!("press" in button)) return button;
    const press: typeof button.press = (answers) =>
      audit.around({ ...entry, detail: `${shield.id}: ${button.label}` }, () =>
        shield.run(() => button.press(answers)),
      );
    return { ...button, press };
  };

  return {
    ...{ id: `${shield.id}.${id}`, icon, name, order, group, permission, perServer },
    activate: (member) => shield.briefly(() => tab.activate?.(member)),
    deactivate: (member) => shield.briefly(() => tab.deactivate?.(member)),
    render: (visit) =>
      shield.briefly(async () => {
        const view = await tab.render(visit);
        return { ...view, buttons: view.buttons?.map((button) => audited(button, visit)) };
      }),
  };
}
