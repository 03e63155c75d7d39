const UNITS = ["B", "KB", "MB", "GB", "TB"] as const;

/** "812 B", "1.5 MB". */
export function formatBytes(bytes: number): string {
  const power = Math.min(UNITS.length - 1, Math.floor(Math.log2(Math.max(bytes, 1)) / 10));
  const count = bytes / 1024 ** power;
  return `${Number(count.toFixed(count < 10 ? 1 : 0))} ${UNITS[power]}`;
}
