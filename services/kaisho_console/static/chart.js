// Candles and volume, with the index and mark as lines. Intervals in which nothing happened take no room.

import { byId, fill, shape, span } from "./dom.js";
import { clock, decimals, figure, milliseconds } from "./format.js";

export const INTERVALS = { "10s": 10_000, "1m": 60_000, "5m": 300_000, "1h": 3_600_000, "1d": 0 };
const LINES = { index: "Index", mark: "Mark" };
const MAX_SLOTS = 400;
const SLOT_PIXELS = 9;
const TIME_AXIS_PIXELS = 24;

export class Chart {
  #interval;
  #slots = new Map();
  #frame = null;
  #pointer = null;

  constructor() {
    const svg = byId("chart");
    new ResizeObserver(() => this.draw()).observe(byId("plot"));
    svg.addEventListener("pointermove", (event) => this.#point(event.clientX - svg.getBoundingClientRect().left));
    svg.addEventListener("pointerleave", () => this.#point(null));
  }

  reset(interval, frame = null) {
    this.#interval = interval;
    this.#slots = new Map();
    this.#frame = frame;
    this.draw();
  }

  addHistory({ candles, prices }) {
    candles.forEach((candle) => this.#addCandle(candle));
    prices.forEach((each) => this.#addPrices(each));
    // History may be a moment behind the feed.
    if (this.#frame) this.addFrame(this.#frame);
    else this.draw();
  }

  addFrame(frame) {
    this.#frame = frame;
    frame.candles.forEach((candle) => this.#addCandle(candle));
    this.#addPrices(frame.prices);
    this.draw();
  }

  draw() {
    const { clientWidth: width, clientHeight: height } = byId("plot");
    const all = [...this.#slots.values()].sort((one, other) => one.start - other.start);
    all.splice(0, all.length - MAX_SLOTS).forEach((slot) => this.#slots.delete(slot.start));
    const places = decimals(this.#frame?.instrument.tick ?? "");
    const label = (price) => figure(price.toFixed(places));
    const right = width - 18 - 6.8 * Math.max(5, ...all.slice(-3).flatMap(pricesOf).map((each) => label(each).length));
    const count = Math.max(1, Math.floor(right / SLOT_PIXELS) - 1);
    const slots = all.filter((slot) => pricesOf(slot).length).slice(-count);
    const lines = Object.keys(LINES).filter((name) => slots.some((slot) => slot[name]));
    fill(byId("legend"), ...lines.map((name) => span(name, LINES[name])));
    if (!slots.length) {
      byId("readout").textContent = "";
      byId("chart").replaceChildren(shape("text", "centred", { x: width / 2, y: height / 2 }, "No prices yet."));
      return;
    }
    const bottom = height - TIME_AXIS_PIXELS;
    const pitch = Math.min(2.5 * SLOT_PIXELS, right / (slots.length + 1));
    const x = (place) => Math.round(right - (slots.length - place) * pitch);
    const scale = priceScale(slots.flatMap(pricesOf), 10 ** -places, 16, bottom * 0.82);
    const view = { right, bottom, width, pitch, x, label, ...scale };
    const pointed = this.#pointer === null ? -1 : slots.findIndex((_, place) => x(place) + pitch / 2 >= this.#pointer);
    byId("readout").textContent = readout(slots[pointed]?.candle ?? slots.findLast((slot) => slot.candle)?.candle, places);
    byId("chart").replaceChildren(
      ...axes(view, slots, { "10s": "second", "1d": "day" }[this.#interval] ?? "minute"),
      ...candles(view, slots),
      ...lines.map((name) => line(view, slots, name)),
      ...(pointed < 0 ? [] : [shape("line", "level dim", { x1: x(pointed), x2: x(pointed), y1: 0, y2: bottom })]),
      ...levels(view, slots, this.#frame?.status),
    );
  }

  #point(x) {
    this.#pointer = x;
    this.draw();
  }

  #slot(start) {
    if (!this.#slots.has(start)) this.#slots.set(start, { start });
    return this.#slots.get(start);
  }

  #addCandle(candle) {
    if (candle.interval !== this.#interval) return;
    this.#slot(milliseconds(candle.start_time_ns)).candle = candle.close ? candle : null;
  }

  #addPrices({ time_ns, index, mark }) {
    const length = INTERVALS[this.#interval];
    const time = milliseconds(time_ns);
    if (length && (index || mark)) Object.assign(this.#slot(time - (time % length)), { index, mark });
  }
}

const pricesOf = (slot) => [slot.candle?.high, slot.candle?.low, slot.index, slot.mark].filter(Boolean).map(Number);

const direction = (candle) => (Number(candle.close) >= Number(candle.open) ? "buy" : "sell");

function priceScale(prices, tick, top, bottom) {
  const margin = Math.max(0, 10 * tick - (Math.max(...prices) - Math.min(...prices))) / 2;
  const [low, high] = [Math.min(...prices) - margin, Math.max(...prices) + margin];
  const rough = Math.max(tick, (high - low) / 10, high * 1e-12);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= rough * 0.999);
  const first = Math.ceil(low / step);
  const marks = Array.from({ length: Math.floor(high / step) - first + 1 }, (_, place) => (first + place) * step);
  return { low, high, marks, y: (price) => bottom - ((price - low) / (high - low || 1)) * (bottom - top) };
}

function* axes({ right, bottom, pitch, x, y, marks, label }, slots, style) {
  const last = slots.findLast((slot) => slot.candle)?.candle.close;
  for (const price of marks) {
    const level = Math.round(y(price)) + 0.5;
    yield shape("line", "grid", { x1: 0, x2: right, y1: level, y2: level });
    if (last && Math.abs(y(last) - level) < 15) continue;
    yield shape("text", "", { x: right + 8, y: level }, label(price));
  }
  for (let place = slots.length - 1; place >= 0 && x(place) > 30; place -= Math.ceil(105 / pitch)) {
    yield shape("line", "grid", { x1: x(place) + 0.5, x2: x(place) + 0.5, y1: 0, y2: bottom });
    yield shape("text", "centred", { x: x(place), y: bottom + 12 }, clock(slots[place].start, style));
  }
}

function* candles({ bottom, pitch, x, y }, slots) {
  const busiest = Math.max(...slots.map((slot) => Number(slot.candle?.volume ?? 0)));
  const half = Math.floor(pitch * 0.3);
  for (const [place, { candle }] of slots.entries()) {
    if (!candle) continue;
    const bar = (kind, reach, one, other) =>
      shape("rect", `${kind} ${direction(candle)}`, {
        x: x(place) - reach,
        width: 2 * reach + 1,
        y: Math.min(one, other),
        height: Math.max(1, Math.abs(one - other)),
      });
    yield bar("volume", half, bottom, bottom * (1 - (0.14 * candle.volume) / busiest));
    yield bar("candle", 0, y(candle.high), y(candle.low));
    yield bar("candle", half, y(candle.open), y(candle.close));
  }
}

function line({ x, y }, slots, name) {
  const points = slots.flatMap((slot, place) => (slot[name] ? [`${x(place)},${y(slot[name]).toFixed(1)}`] : []));
  return shape("polyline", `series ${name}`, { points: points.join(" ") });
}

// The last price and, where they are in sight, the bands' edges and the auction's price.
function* levels({ right, width, low, high, y, label }, slots, status) {
  const last = slots.findLast((slot) => slot.candle)?.candle;
  const limits = [...(status?.bands ?? []).flatMap((band) => [band.low, band.high]), status?.indicative_price];
  const marked = [...limits.map((price) => [price, "warn"]), last ? [last.close, direction(last)] : []];
  for (const [price, className] of marked) {
    if (!price || price < low || price > high) continue;
    const level = Math.round(y(price)) + 0.5;
    yield shape("line", `level ${className}`, { x1: 0, x2: right, y1: level, y2: level });
    yield shape("rect", `tag ${className}`, { x: right + 2, y: level - 9, width: width - right - 6, height: 18, rx: 3 });
    yield shape("text", "tagged", { x: right + 8, y: level }, label(Number(price)));
  }
}

function readout(candle, places) {
  const names = { O: "open", H: "high", L: "low", C: "close" };
  const parts = Object.entries(names).map(([letter, name]) => `${letter} ${figure(candle?.[name], places)}`);
  return candle ? parts.join("\u2002") : "";
}
