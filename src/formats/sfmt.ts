const TOKEN = /<(hr|min|sec)(?:#(\d{1,2})(?:\.(\d{1,2}))?)?([!?])?(?:\+([^>]*))?>/g;

const UNITS: Readonly<Record<string, { readonly seconds: number; readonly wrapsAt: number }>> = {
  hr: { seconds: 3600, wrapsAt: 24 },
  min: { seconds: 60, wrapsAt: 60 },
  sec: { seconds: 1, wrapsAt: 60 },
};

/**
 * Smooth Restarter's time format: `<unit#pad.precision!+suffix>`, where `!` asks for the total and `?` hides a
 * zero. Text that is not a token stays as it is.
 */
export function sfmt(format: string, totalSeconds: number): string {
  const whole = Math.max(0, Math.floor(totalSeconds));
  return (format.trim() === "" ? "<sec!>" : format).replace(
    TOKEN,
    (token: string, name: string, pad = "0", precision = "0", modifier = "", suffix = ""): string => {
      const unit = UNITS[name];
      if (!unit) return token;
      const total = Math.floor(whole / unit.seconds);
      const value = modifier === "!" ? total : total % unit.wrapsAt;
      if (modifier === "?" && value === 0) return "";
      const remainder = modifier === "!" ? whole % unit.seconds : 0;
      return (
        String(value).padStart(Number(pad), "0") +
        decimals(remainder, unit.seconds, Number(precision)) +
        suffix
      );
    },
  );
}

/** Truncated, never rounded, and in integers so that 0.3 does not come out as 0.2999. */
function decimals(remainder: number, unitSeconds: number, places: number): string {
  if (places === 0) return "";
  const digits = (BigInt(remainder) * 10n ** BigInt(places)) / BigInt(unitSeconds);
  return `.${String(digits).padStart(places, "0")}`;
}

/** The .NET time span format that the plugin's language file also uses, as in `hh\:mm`. */
export function timeSpan(format: string, totalSeconds: number): string {
  const tokens: Readonly<Record<string, string>> = { hh: "<hr#2>", mm: "<min#2>", ss: "<sec#2>" };
  return format.replace(
    /\\(.)|hh|mm|ss/g,
    (token: string, literal?: string): string => literal ?? sfmt(tokens[token] ?? token, totalSeconds),
  );
}
