// An adapter round a toy engine: cda-test --keep-alive -- node engine.js

// Put your own engine in the place of this one.
class Engine {
  book = []; // oldest first

  cancel(id) {
    this.book = this.book.filter((order) => order.id !== id);
  }

  // Returns each resting order that this one trades with, and the quantity.
  submit(order) {
    const sign = order.isBuy ? 1 : -1;
    const crossed = this.book.filter((each) => each.isBuy !== order.isBuy && sign * each.price <= sign * order.price);
    const fills = [];
    for (const resting of crossed.sort((one, other) => sign * (one.price - other.price))) {
      const quantity = Math.min(order.quantity, resting.quantity);
      order.quantity -= quantity;
      resting.quantity -= quantity;
      if (quantity) fills.push({ resting, quantity });
    }
    this.book = [...this.book, order].filter((each) => each.quantity);
    return fills;
  }
}

let header = null;
let engine = null;
require("readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const cells = line.split(",");
  if (line === "") { // the end of a log
    header = null;
    console.log();
  } else if (header === null) {
    [header, engine] = [cells, new Engine()];
    console.log("bid_id,ask_id,quantity,price");
  } else {
    const row = Object.fromEntries(header.map((name, at) => [name, cells[at]]));
    if (row.command === "delete") return engine.cancel(row.id);
    const order = { id: row.id, isBuy: row.command === "buy", quantity: Number(row.quantity), price: Number(row.price) };
    for (const { resting, quantity } of engine.submit(order)) {
      const [bid, ask] = order.isBuy ? [order, resting] : [resting, order];
      console.log(`${bid.id},${ask.id},${quantity},${resting.price}`);
    }
  }
});
