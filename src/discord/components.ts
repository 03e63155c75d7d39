import type {
  APIModalInteractionResponseCallbackData,
  APIStringSelectComponent,
  APITextInputComponent,
} from "discord.js";
import { singleLine, truncate } from "../formats/text.ts";
import { type Button, type Message, type Row, row } from "./message.ts";

export type Select = APIStringSelectComponent;
export type Form = APIModalInteractionResponseCallbackData;

export const MOST_OPTIONS = 25;
export const LONGEST_INPUT = 4000;

export interface SelectOption {
  readonly label: string;
  /** Up to 100 characters, and unique in its select. */
  readonly value: string;
  readonly description?: string | undefined;
  readonly chosen?: boolean | undefined;
}

export interface Field {
  /** Its key in `press.fields`. */
  readonly name: string;
  readonly label: string;
  /** What it holds when the form opens. */
  readonly value?: string | undefined;
  readonly placeholder?: string | undefined;
  readonly max?: number | undefined;
  readonly multiline?: boolean | undefined;
  readonly optional?: boolean | undefined;
}

function fitted(text: string | undefined, max: number): string | undefined {
  return truncate(singleLine(text ?? ""), max) || undefined;
}

/** Picking runs the action of that name with `value`. The caller pages its options: 25 fit, and none is no row. */
export function selectRow(
  action: string,
  value: string,
  placeholder: string,
  options: readonly SelectOption[],
): Row {
  if (options.length === 0) return row();
  return row({
    type: 3,
    custom_id: `${action}:${value}`,
    placeholder: fitted(placeholder, 150),
    options: options.slice(0, MOST_OPTIONS).map((option) => ({
      label: fitted(option.label, 100) ?? "(empty)",
      value: option.value,
      description: fitted(option.description, 100),
      default: option.chosen,
    })),
  });
}

/** For a label that comes from outside. Discord refuses one that is long or blank. */
export function buttonLabel(text: string): string {
  return fitted(text, 80) ?? "…";
}

/** Buttons, five to a row. */
export function buttonRows(buttons: readonly Button[]): Row[] {
  return Array.from({ length: Math.ceil(buttons.length / 5) }, (_, index) =>
    row(...buttons.slice(index * 5, index * 5 + 5)),
  );
}

/** A form of up to five fields. Submitting it runs the action of that name with `value`. */
export function form(action: string, value: string, title: string, fields: readonly Field[]): Form {
  return {
    custom_id: `${action}:${value}`,
    title: fitted(title, 45) ?? "Edit",
    components: fields.map((field) => {
      const max = Math.min(field.max ?? LONGEST_INPUT, LONGEST_INPUT);
      return {
        type: 18,
        label: fitted(field.label, 45) ?? "Value",
        component: {
          type: 4,
          custom_id: field.name,
          style: field.multiline ? 2 : 1,
          required: !field.optional,
          // Discord refuses a form whose field starts out over its own limit.
          max_length: Math.max(max, field.value?.length ?? 0),
          value: field.value || undefined,
          placeholder: fitted(field.placeholder, 100),
        },
      };
    }),
  };
}

export function selectsOf({ components = [] }: Message): Select[] {
  return components
    .flatMap((each) => each.components)
    .filter((part): part is Select => part.type === 3 && !part.disabled);
}

/** The text inputs of a form, whether they stand in labels or in rows. */
export function fieldsOf({ components }: Form): Field[] {
  const fieldOf = (input: APITextInputComponent, label = input.label ?? input.custom_id): Field => ({
    name: input.custom_id,
    label,
    value: input.value,
    placeholder: input.placeholder,
    multiline: input.style === 2,
  });
  return components.flatMap((part) => {
    if (part.type === 1) return part.components.map((input) => fieldOf(input));
    return part.type === 18 && part.component.type === 4 ? [fieldOf(part.component, part.label)] : [];
  });
}
