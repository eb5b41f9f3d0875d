// The panels that need a key. Keys live in this module's memory, and are gone when the page is.

import { byId, element, fill, note, span, table } from "./dom.js";
import { NONE, figure, rounded, sideClass, when, words } from "./format.js";
import { ask, repeat } from "./server.js";

const MAX_KEYS = 4;
const PANELS = {
  risk: { show: showRisk, locked: "Add an operator's or compliance key to see accounts." },
  alerts: { show: showAlerts, locked: "Add a compliance key to see alerts and their evidence." },
};

let keys = [];

export function startOversight() {
  byId("unlock").addEventListener("submit", (event) => {
    event.preventDefault();
    const key = byId("key").value.trim();
    byId("key").value = "";
    // A header cannot carry other characters, and no key has them: the venue will say that it does not know it.
    if (key) setKeys([key.replace(/[^!-~]/g, "?"), ...keys].slice(0, MAX_KEYS));
  });
  byId("forget").addEventListener("click", () => setKeys([]));
  repeat(3, refresh);
}

function setKeys(next) {
  keys = next.map((key) => key.text ? key : { text: key, refused: {} });
  byId("forget").hidden = !keys.length;
  refresh();
}

const refresh = () => Promise.all(Object.keys(PANELS).map(refreshPanel));

async function refreshPanel(name) {
  const tried = keys;
  let shown = null;
  let problem = "";
  for (const key of tried) {
    // A key that was turned away is not sent again, which the gateway would count against this address.
    if (name in key.refused) continue;
    try {
      shown = await ask(name, {}, key.text);
      break;
    } catch (error) {
      if (error.status === 401) key.refused[name] = "The venue does not know that key.";
      else if (error.status === 403) key.refused[name] = PANELS[name].locked;
      else problem = error.message;
    }
  }
  if (tried !== keys) return;
  if (shown) PANELS[name].show(shown);
  else fill(byId(name), note(problem || tried[0]?.refused[name] || PANELS[name].locked));
}

function showRisk({ accounts }) {
  const rows = accounts.map((each) => {
    const money = (text) => rounded(text, Math.abs(text) < 10 ? 4 : Math.abs(text) < 10_000 ? 2 : 0);
    const ratio = Number(each.margin_ratio);
    const percentage = ratio < 100 ? `${rounded(`${ratio * 100}`, 0)}%` : "> 9,999%";
    const called = Number(each.margin_call) > 0 ? span("warn", ` called ${money(each.margin_call)}`) : "";
    return [
      span("", each.account, each.liquidating ? span("sell", " liquidating") : called),
      `${money(each.equity)} ${each.margin_currency}`,
      money(each.liquidation_equity),
      money(each.required_margin),
      each.margin_ratio ? span(ratio < 1 ? "sell" : ratio < 1.5 ? "warn" : "", percentage) : NONE,
    ];
  });
  const headings = ["Account", "Equity", "Liquidated at", "Required", "Ratio"];
  fill(byId("risk"), rows.length ? table(headings, rows) : note("No account has a position on margin."));
}

function showAlerts({ alerts }) {
  const open = new Set([...byId("alerts").querySelectorAll("details[open]")].map((each) => each.dataset.alert));
  const items = alerts.map((alert) => {
    const evidence = alert.evidence.map((each) => [
      when(each.time_ns),
      each.account,
      each.action,
      span(sideClass(each.side), sideClass(each.side) || NONE),
      figure(each.quantity),
      figure(each.price),
      each.order_id,
      Number(each.trade_id) ? each.trade_id : NONE,
    ]);
    const summary = element(
      "summary",
      "",
      element("b", "warn", words(alert.kind)),
      span("dim", [when(alert.time_ns), alert.symbol, alert.rule, `case ${alert.case_id}`].filter(Boolean).join(" · ")),
      span("", alert.summary),
    );
    const headings = ["Time", "Account", "Action", "Side", "Quantity", "Price", "Order", "Trade"];
    const item = element("details", "", summary, table(headings, evidence));
    item.dataset.alert = alert.alert_id;
    item.open = open.has(alert.alert_id);
    return item;
  });
  fill(byId("alerts"), ...(items.length ? items : [note("No alerts.")]));
}
