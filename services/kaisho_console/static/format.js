// The venue's figures are shown from their decimal text. Floating point only draws, and makes percentages.

const DECIMALS = 8;
export const NONE = "–";

let zone = "UTC";
const formats = new Map();

export function setZone(name) {
  if (name !== zone) formats.clear();
  zone = name;
}

export const decimals = (text) => text.split(".")[1]?.length ?? 0;

// Padded to so many places, and never rounded.
export function figure(text, places = 0) {
  if (!text) return NONE;
  const [whole, part = ""] = text.split(".");
  const padded = part.padEnd(places, "0");
  return whole.replace(/\B(?=(\d{3})+$)/g, ",") + (padded && `.${padded}`);
}

// For an estimate, such as an index, whose last digits say nothing.
export const rounded = (text, places) => (text ? figure(Number(text).toFixed(places)) : NONE);

export function units(text) {
  const [whole, part = ""] = text.split(".");
  return BigInt(whole + part.padEnd(DECIMALS, "0"));
}

export function fromUnits(count) {
  const digits = (count < 0n ? -count : count).toString().padStart(DECIMALS + 1, "0");
  const text = `${digits.slice(0, -DECIMALS)}.${digits.slice(-DECIMALS)}`.replace(/\.?0*$/, "");
  return count < 0n ? `-${text}` : text;
}

export const percent = (fraction, places) => `${fraction > 0 ? "+" : ""}${(fraction * 100).toFixed(places)}%`;

// The day's change, as a class and a text.
export function change(ticker) {
  const from = ticker.previous_close || ticker.open;
  if (!ticker.last || !from) return ["dim", ""];
  const fraction = ticker.last / from - 1;
  return [fraction > 0 ? "buy" : fraction < 0 ? "sell" : "dim", percent(fraction, 2)];
}

export const milliseconds = (timeNs) => Number(BigInt(timeNs) / 1_000_000n);

const STYLES = {
  second: { timeStyle: "medium" },
  minute: { timeStyle: "short" },
  day: { day: "numeric", month: "short" },
  full: { dateStyle: "medium", timeStyle: "medium" },
};

export function clock(timeMs, style) {
  if (!formats.has(style)) formats.set(style, new Intl.DateTimeFormat("en-GB", { timeZone: zone, ...STYLES[style] }));
  return formats.get(style).format(timeMs);
}

export const when = (timeNs, style = "second") => clock(milliseconds(timeNs), style);

// "MARKET_STATE_POST_ONLY" becomes "Post only".
export function words(name, prefix = "") {
  const text = name.slice(prefix.length).toLowerCase().replace(/[_-]/g, " ");
  return text.charAt(0).toUpperCase() + text.slice(1);
}

export const sideClass = (side) => ({ SIDE_BUY: "buy", SIDE_SELL: "sell" })[side] ?? "";
