// One instrument's figures, depth ladder and tape, drawn from a frame.

import { byId, element, fill, note, span } from "./dom.js";
import { NONE, change, decimals, figure, fromUnits, percent, rounded, sideClass, units, when, words } from "./format.js";

const STATE_CLASSES = { MARKET_STATE_CONTINUOUS: "buy", MARKET_STATE_HALTED: "sell", MARKET_STATE_CLOSED: "dim" };
const ROW_PIXELS = 20;

export function showMarket(frame) {
  const places = decimals(frame.instrument.tick);
  showSummary(frame, places);
  showLadder(frame, places);
  showTape(frame.trades, places);
}

export function clearMarket(symbol) {
  byId("symbol").textContent = symbol;
  byId("reason").hidden = true;
  for (const id of ["state", "terms", "figures", "asks", "spread", "bids", "tape"]) byId(id).replaceChildren();
}

function showSummary({ instrument, status, ticker, prices }, places) {
  byId("state").textContent = words(status.state, "MARKET_STATE_");
  byId("state").className = STATE_CLASSES[status.state] ?? "warn";
  const terms = [instrument.name || words(instrument.product), `tick ${instrument.tick}`];
  if (Number(instrument.expiry_time_ns)) terms.push(`expires ${when(instrument.expiry_time_ns, "day")}`);
  byId("terms").textContent = terms.join(" · ");

  const price = (text) => figure(text, places);
  const finer = Math.min(8, places + (Number(prices.index) < 1000 ? 1 : 0));
  const rate = (text) => percent(Number(text), 4);
  const [direction, moved] = change(ticker);
  const figures = [
    ["Last", span("", `${price(ticker.last)} `, span(direction, moved))],
    prices.index && ["Index", span("index", rounded(prices.index, finer))],
    prices.mark && ["Mark", span("mark", rounded(prices.mark, finer))],
    prices.funding_rate && [`Funding, ${when(prices.funding_time_ns, "minute")}`, rate(prices.funding_rate)],
    prices.next_funding_rate && [`Next, ${when(prices.next_fixing_time_ns, "minute")}`, rate(prices.next_funding_rate)],
    prices.final_price && ["Final price", price(prices.final_price)],
    status.indicative_price && [
      "Auction",
      span("warn", `${figure(status.indicative_quantity)} at ${price(status.indicative_price)}`),
    ],
    ["Day's range", ticker.low ? `${price(ticker.low)} – ${price(ticker.high)}` : NONE],
    ["Volume", figure(ticker.volume)],
    ...status.bands.map((band) => [`Band ${band.rule}`, `${rounded(band.low, places)} – ${rounded(band.high, places)}`]),
  ];
  const pair = ([name, value]) => element("div", "", element("dt", "", name), element("dd", "", value));
  fill(byId("figures"), ...figures.filter(Boolean).map(pair));

  const until = Number(status.until_time_ns) ? `Until ${when(status.until_time_ns, "full")}.` : "";
  byId("reason").textContent = [status.rule && `${status.rule}:`, status.reason, until].filter(Boolean).join(" ");
  byId("reason").hidden = status.state === "MARKET_STATE_CONTINUOUS" || !byId("reason").textContent;
}

function showLadder({ bids, asks, ticker, trades }, places) {
  const rows = Math.max(1, Math.floor(byId("bids").clientHeight / ROW_PIXELS));
  const sides = [bids, asks].map((levels) => {
    let total = 0n;
    return levels.slice(0, rows).map(([price, size]) => ({ price, size, total: (total += units(size)) }));
  });
  const deepest = Math.max(...sides.flat().map((level) => Number(level.total)));
  const sizePlaces = Math.max(0, ...sides.flat().map((level) => decimals(level.size)));
  const row = (side) => (level) => {
    const made = element(
      "div",
      "columns",
      span(side, figure(level.price, places)),
      span("", figure(level.size, sizePlaces)),
      span("dim", figure(fromUnits(level.total), sizePlaces)),
    );
    made.style.setProperty("--share", `${((100 * Number(level.total)) / deepest).toFixed(1)}%`);
    return made;
  };
  fill(byId("bids"), ...sides[0].map(row("buy")));
  fill(byId("asks"), ...sides[1].map(row("sell")));
  const spread = bids.length && asks.length ? units(asks[0][0]) - units(bids[0][0]) : null;
  fill(
    byId("spread"),
    element("b", sideClass(trades[0]?.aggressor), figure(ticker.last, places)),
    span("dim", spread === null ? "" : spread > 0n ? `Spread ${figure(fromUnits(spread), places)}` : "Crossed"),
  );
}

function showTape(trades, places) {
  const sizePlaces = Math.max(0, ...trades.map((trade) => decimals(trade.quantity)));
  const rows = trades.map((trade) => {
    const cancelled = Number(trade.cancel_time_ns);
    const made = element(
      "div",
      cancelled ? "columns cancelled" : "columns",
      span(sideClass(trade.aggressor), figure(trade.price, places)),
      span("", figure(trade.quantity, sizePlaces)),
      span("dim", when(trade.time_ns)),
    );
    const fate = cancelled ? `, cancelled under ${trade.cancel_rule}` : "";
    made.title = `${words(trade.kind, "TRADE_KIND_")} trade ${trade.trade_id}${fate}`;
    return made;
  });
  fill(byId("tape"), ...(rows.length ? rows : [note("No trades yet.")]));
}
