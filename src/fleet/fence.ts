/** Returns undefined if a call may go ahead at once, and otherwise a promise that it waits for or fails with. */
export type Check = () => Promise<void> | undefined;

/** Puts a check before every method of `target`, and of the objects that it holds. */
export function fenced<Target extends object>(target: Target, check: Check): Target {
  return new Proxy(target, {
    get(_, key) {
      const member: unknown = Reflect.get(target, key);
      if (typeof member === "object" && member !== null) return fenced(member, check);
      if (typeof member !== "function") return member;
      return (...args: unknown[]): unknown => {
        const call = (): unknown => member.apply(target, args);
        return check()?.then(call) ?? call();
      };
    },
  });
}
