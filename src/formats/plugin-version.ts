function partsOf(version: string): number[] | undefined {
  return /^\s*v?(\d+(?:\.\d+)*)/i.exec(version)?.[1]?.split(".").map(Number);
}

/** Compares the numbers that two versions begin with. One that has none is neither newer nor older. */
export function isNewer(version: string, than: string): boolean {
  const [a, b] = [partsOf(version), partsOf(than)];
  if (!a || !b) return false;
  const gaps = Array.from({ length: Math.max(a.length, b.length) }, (_, at) => (a[at] ?? 0) - (b[at] ?? 0));
  return (gaps.find((gap) => gap !== 0) ?? 0) > 0;
}
