// The standard library's JSON against the host's own, and how its time grows with the document.
import { createRuntime } from "iris-sandbox";
import { HOST, medianNs, rounded, tableHeader, tableRow } from "./measure.ts";

const orders = (count: number): unknown[] =>
  Array.from({ length: count }, (_, id) => ({
    id,
    customer: `Customer "${id}" of the north-west region`,
    paid: id % 3 === 0,
    items: [{ sku: `tea-${id % 97}`, count: 2, price: 2.5 }, { sku: "pot", count: 1, price: 18.75 }],
  }));

let text = "";
await using runtime = createRuntime({ functions: { document: () => text } });

console.log(`${HOST}\n`);
console.log(tableHeader(["Document, kB", "Parse, MB/s", "× JSON.parse", "Print, MB/s", "× JSON.stringify"]));
for (const count of [100, 1000, 10_000]) {
  const value = orders(count);
  text = JSON.stringify(value);
  // The constants keep copying across the boundary out of the timings.
  const plugin = await runtime.load(`
    import "stdlib/json.iris" as Json
    val document : Any -> String
    let text = document ()
    let parsed _ = match json_parse text with | Ok(value) -> value
    let value = parsed ()
    let parse _ = tuple_len (parsed ())
    let print _ = str_len (json_stringify value)
  `);
  const pairs = [["parse", () => JSON.parse(text)], ["print", () => JSON.stringify(value)]] as const;
  const cells = [rounded(text.length / 1000)];
  for (const [name, native] of pairs) {
    const ns = await medianNs(() => plugin.callSync(name), 0.3);
    cells.push(rounded(1000 * text.length / ns), rounded(ns / await medianNs(native, 0.3)));
  }
  console.log(tableRow(cells));
}
