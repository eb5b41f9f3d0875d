// Starts the page, and follows the instrument that the address names.

import { Chart, INTERVALS } from "./chart.js";
import { byId, element, fill, note, span, table } from "./dom.js";
import { NONE, change, figure, setZone, when } from "./format.js";
import { clearMarket, showMarket } from "./market.js";
import { startOversight } from "./oversight.js";
import { ask, repeat } from "./server.js";

const chart = new Chart();
const troubles = new Map();
let symbol = "";
let interval = "10s";
let stream = null;
let frame = null;

function trouble(source, text) {
  troubles.set(source, text);
  byId("trouble").textContent = [...troubles.values()].find(Boolean) ?? "";
}

const reporting = (work) => () =>
  work().then(
    () => trouble(work, ""),
    (error) => trouble(work, error.message),
  );

const showVenue = reporting(async () => {
  const venue = await ask("venue");
  setZone(venue.zone);
  byId("venue").textContent = venue.title || venue.name;
  document.title = `${venue.title || venue.name} · Kaisho`;
  // A venue on the wall's clock only notes the time when something happens.
  const nowNs = venue.manual_clock ? venue.time_ns : BigInt(Date.now()) * 1_000_000n;
  byId("clock").textContent = `${when(nowNs, "full")} ${venue.zone}${venue.manual_clock ? " · manual clock" : ""}`;
});

const showServices = reporting(async () => {
  const { services } = await ask("status").catch((error) => {
    fill(byId("services"), table(["Service", "Position", "Lag"], [[span("light down", "gateway"), NONE, "down"]]));
    throw error;
  });
  const rows = services.map((each) => [
    span(each.serving ? "light" : "light down", each.service),
    span("dim", Number(each.position) ? figure(each.position) : NONE),
    each.serving ? figure(each.lag) : span("sell", "down"),
  ]);
  fill(byId("services"), table(["Service", "Position", "Lag"], rows));
});

const showInstruments = reporting(async () => {
  const search = byId("search").value;
  const { instruments, more } = await ask("instruments", { search });
  if (search !== byId("search").value) return;
  if (!symbol && instruments.length) {
    const busiest = instruments.reduce((most, each) => (Number(each.trades) > Number(most.trades) ? each : most));
    location.replace(link(busiest.symbol));
  }
  const items = instruments.map((each) => {
    const item = element("a", "", element("b", "", each.symbol), span("", each.last ? figure(each.last) : ""));
    const detail = each.name || (each.last && `${figure(each.trades)} trades today`);
    if (detail) item.append(span("dim", detail), span(...change(each)));
    item.href = link(each.symbol);
    if (each.symbol === symbol) item.setAttribute("aria-current", "true");
    return item;
  });
  if (more) items.push(note("There are more; search for them."));
  fill(byId("instruments"), ...(items.length ? items : [note(search ? "Nothing matches." : "Nothing is listed yet.")]));
});

const showHistory = reporting(async () => {
  const asked = { symbol, interval };
  const history = symbol && (await ask("history", asked));
  if (history && asked.symbol === symbol && asked.interval === interval) chart.addHistory(history);
});

const link = (name) => `#${new URLSearchParams({ symbol: name })}`;

function follow() {
  symbol = new URLSearchParams(location.hash.slice(1)).get("symbol") ?? "";
  frame = null;
  clearMarket(symbol);
  chooseInterval(interval);
  showInstruments();
  listen();
}

// A browser allows a site few connections, so a hidden tab gives its own up.
function listen() {
  stream?.close();
  stream = null;
  if (!symbol || document.hidden) return;
  const source = new EventSource(`api/live?${new URLSearchParams({ symbol })}`);
  stream = source;
  source.addEventListener("message", (event) => receive(JSON.parse(event.data)));
  source.addEventListener("error", () => {
    receive({ error: "The live view is interrupted." });
    source.close();
    setTimeout(() => stream === source && listen(), 2000);
  });
}

function receive(next) {
  trouble(receive, next.error ?? (next.stale ? "The book is catching up with the feed." : ""));
  document.body.classList.toggle("stale", Boolean(next.error || next.stale));
  if (next.error) return;
  if (frame && frame.revision !== next.revision) setTimeout(showHistory, 500);
  frame = next;
  showMarket(frame);
  chart.addFrame(frame);
}

function chooseInterval(chosen) {
  interval = chosen;
  for (const button of byId("intervals").children) button.setAttribute("aria-pressed", button.textContent === chosen);
  chart.reset(interval, frame);
  showHistory();
}

for (const name of Object.keys(INTERVALS)) {
  const button = element("button", "", name);
  button.addEventListener("click", () => chooseInterval(name));
  byId("intervals").append(button);
}
byId("search").addEventListener("input", showInstruments);
addEventListener("hashchange", follow);
addEventListener("resize", () => frame && showMarket(frame));
document.addEventListener("visibilitychange", () => {
  listen();
  showHistory();
});

await showVenue();
follow();
repeat(1, showVenue);
repeat(2, showServices);
repeat(3, showInstruments);
repeat(20, showHistory);
startOversight();
