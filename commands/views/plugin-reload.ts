/** What follows the news that a plugin's file was changed. */
export function reloadWords(title: string, reloaded: boolean): string {
  return reloaded
    ? `${title} has loaded the change.`
    : `${title} is not running, and will read the file when it loads.`;
}
