/**
 * What is built of a value. `scalar` leaves an object or array empty, and of `Members` an object has only some.
 * A `caseless` member is a scalar whose case does not count in the digest.
 */
export type Interest = "scalar" | "caseless" | "whole" | Members;

/** Each stands for one place in a document. */
export interface Members {
  readonly named: readonly {
    readonly name: string;
    readonly spelling: Buffer;
    readonly interest: Interest;
  }[];
  /** For those that are not named, which are otherwise left out. */
  readonly others?: "scalar" | undefined;
}

export function members(named: Readonly<Record<string, Interest>>, others?: "scalar"): Members {
  return {
    named: Object.entries(named).map(([name, interest]) => ({ name, spelling: Buffer.from(name), interest })),
    others,
  };
}
