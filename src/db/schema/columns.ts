import { bigint, customType, timestamp } from "drizzle-orm/pg-core";

// Drizzle's builders carry their settings in their types, so these are left for the compiler to spell out.
export const instant = () => timestamp({ withTimezone: true, precision: 3 });
export const serialId = () => bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity();
export const bytes = customType<{ data: Buffer }>({ dataType: () => "bytea" });
