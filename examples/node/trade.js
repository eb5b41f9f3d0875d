// Place an order and follow it, with nothing of Kaisho's but the .proto files.
//
//   kaisho protos protos && npm install
//   KAISHO_ADDRESS=... KAISHO_KEY=... node trade.js ACCOUNT buy|sell QUANTITY SYMBOL PRICE
const { randomUUID } = require("node:crypto");
const grpc = require("@grpc/grpc-js");
const loader = require("@grpc/proto-loader");

const [account, side, quantity, symbol, price] = process.argv.slice(2);
// Sequence numbers and times are 64 bits, more than a JavaScript number holds.
const options = { includeDirs: ["protos"], longs: String, enums: String };
const { v1 } = grpc.loadPackageDefinition(loader.loadSync("kaisho/v1/trading.proto", options)).kaisho;
const trading = new v1.TradingService(process.env.KAISHO_ADDRESS, grpc.credentials.createInsecure());
const metadata = new grpc.Metadata();
metadata.set("authorization", `Bearer ${process.env.KAISHO_KEY}`);

function fail(message) {
  console.error(message);
  process.exit(1);
}

// Numbers are decimal strings from end to end.
const order = { clientOrderId: randomUUID(), symbol, side: `SIDE_${side.toUpperCase()}`, quantity, price };
const reports = trading.streamExecutionReports({ account }, metadata);
reports.on("error", (error) => error.code === grpc.status.CANCELLED || fail(error.details));

// The first response comes at once. Every later report is then sure to follow.
reports.once("data", () => {
  trading.placeOrder({ account, order }, metadata, (error, response) => {
    if (error) fail(error.details);
    if (response.refusal) fail(`refused by ${response.refusal.rule}: ${response.refusal.reason}`);
  });
});

reports.on("data", (response) => {
  for (const report of response.reports ?? []) {
    if (report.clientOrderId !== order.clientOrderId) continue;
    if (report.fill) console.log(`filled ${report.fill.quantity} at ${report.fill.price}`);
    if (report.status !== "ORDER_STATUS_OPEN" && report.status !== "ORDER_STATUS_REJECTED") {
      console.log(report.status);
      reports.cancel();
    }
  }
});
