const LARGEST_SEGMENT = 2 ** 31 - 1;

function parse(version: string): { numbers: number[]; prerelease: string | undefined } {
  const [release = "", ...rest] = version.trim().split("-");
  const segments = release.split(".").map((segment) => /^(\d+)(.+)?/s.exec(segment));
  return {
    numbers: segments.map((segment) => Number(segment?.[1] ?? 0)).map((n) => (n > LARGEST_SEGMENT ? 0 : n)),
    prerelease: rest.length > 0 ? rest.join("-") : segments.find((segment) => segment?.[2])?.[2],
  };
}

/** .NET's ordinal order in any case, which compares capitals. */
export function compareText(left: string, right: string): number {
  const [a, b] = [left.toUpperCase(), right.toUpperCase()];
  return Number(a > b) - Number(a < b);
}

/** The mod's own order, which is not semver: `v1.2` is 0.2, and `1.0-beta.10` is below `1.0-beta.2`. */
export function compareModVersions(left: string, right: string): number {
  const [a, b] = [parse(left), parse(right)];
  for (let index = 0; index < Math.max(a.numbers.length, b.numbers.length); index += 1) {
    const difference = (a.numbers[index] ?? 0) - (b.numbers[index] ?? 0);
    if (difference !== 0) return Math.sign(difference);
  }
  if (a.prerelease !== undefined && b.prerelease !== undefined)
    return compareText(a.prerelease, b.prerelease);
  return Number(a.prerelease === undefined) - Number(b.prerelease === undefined);
}
