/** The lines that an edit removes and adds, without any around them, which might hold a secret. */
export async function changedLines(before: string, after: string): Promise<string> {
  const { diffArrays } = await import("diff");
  const linesOf = (text: string): string[] => text.split(/\r\n?|\n/).filter((line) => line.trim() !== "");
  return diffArrays(linesOf(before), linesOf(after))
    .filter(({ added, removed }) => added || removed)
    .flatMap(({ added, value }) => value.map((line) => `${added ? "+" : "-"} ${line}`))
    .join("\n");
}
