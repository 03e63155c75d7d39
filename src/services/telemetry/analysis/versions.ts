/** Marks RitsuLib's version, which stands in where the mod's own is not known. */
export const LIBRARY_PREFIX = "RitsuLib ";

const numerically = new Intl.Collator("en", { numeric: true }).compare;

function partsOf(version: string): { release: string; preview: string } {
  const [release = "", ...preview] = version.replace(/^(RitsuLib )?v?|\+.*$/gi, "").split("-");
  return { release: release.replace(/(\.0+)+$/, ""), preview: preview.join("-") };
}

/** Orders 1.9 before 1.10-beta before 1.10. */
export function compareVersions(a: string, b: string): number {
  const [one, other] = [partsOf(a), partsOf(b)];
  return (
    numerically(one.release, other.release) ||
    Number(one.preview === "") - Number(other.preview === "") ||
    numerically(one.preview, other.preview)
  );
}

/** Whether a version is newer than all the known ones. The mod's versions and RitsuLib's are not compared. */
export function isNewer(version: string, known: readonly string[]): boolean {
  const ofLibrary = version.startsWith(LIBRARY_PREFIX);
  const alike = known.filter((other) => other.startsWith(LIBRARY_PREFIX) === ofLibrary);
  if (alike.length === 0) return !ofLibrary;
  return alike.every((other) => compareVersions(version, other) > 0);
}
