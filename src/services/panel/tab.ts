import type { Actor } from "../../core/actor.ts";
import type { Page } from "../../core/page.ts";
import type { Guard } from "../../core/permissions.ts";
import type { Field } from "../../discord/components.ts";
import type { Text, Viewer } from "../settings/model.ts";

export const TAB_GROUPS = ["primary", "utility"] as const;
export const ITEMS_PER_PAGE = 12;

export interface TabVisit extends Viewer {
  /** The id of the item that is picked. */
  readonly selected: string | undefined;
  /** For a tab that pages its own items, up to 25 at a time. */
  readonly page: number;
}

export interface TabItem {
  readonly id: string;
  readonly label: string;
  readonly detail?: string | undefined;
  /** Picking it opens the settings page with this id. */
  readonly settings?: string;
}

export type TabButton = {
  /** Unique among the tab's buttons. */
  readonly label: string;
  readonly style?: "primary" | "secondary" | "success" | "danger";
  /** Hides the button from whoever lacks it on the tab's server. */
  readonly permission?: Guard;
  /** A form that comes first. Its answers are added to a command's options, or passed to `press`. */
  readonly asks?: readonly Field[];
} & (
  | { readonly command: string; readonly options?: Readonly<Record<string, string>> }
  /** What it returns is shown above the tab. */
  | { press(answers: Readonly<Record<string, string>>): Promise<string | undefined> | string | undefined }
  /** Opens a settings page, by its id. */
  | { readonly settings: string }
);

/** All of it is plain text, which is shown as it is. */
export interface TabView {
  readonly text?: string | undefined;
  readonly items?: readonly TabItem[] | Page<TabItem>;
  readonly buttons?: readonly TabButton[];
}

export interface Tab {
  readonly id: string;
  /** An emoji. */
  readonly icon: string;
  readonly name: Text;
  /** Lower comes first within its group. Garrison's own are 100 to 600. */
  readonly order: number;
  /** `primary` tabs come before `utility` ones. */
  readonly group: (typeof TAB_GROUPS)[number];
  readonly permission: Guard;
  /** The tab shows one server at a time, of those on which the viewer has its permission. */
  readonly perServer?: boolean;
  /** When somebody switches to it. */
  activate?(member: Actor): unknown;
  /** When they switch away or close the panel. Discord does not tell of a message that is dismissed. */
  deactivate?(member: Actor): unknown;
  /** When it is opened, and again after every action. */
  render(visit: TabVisit): Promise<TabView> | TabView;
}
