// JSON in both editions against the host's own, and how its time grows with the document.
import { createRuntime } from "iris-sandbox";
import { HOST, mediansInTurns, rounded, tableHeader, tableRow } from "./measure.ts";

/** Small objects and short strings, one of them with escapes. */
const order = (id: number): unknown => ({
  id,
  customer: `Customer "${id}" of the north-west region`,
  paid: id % 3 === 0,
  items: [{ sku: `tea-${id % 97}`, count: 2, price: 2.5 }, { sku: "pot", count: 1, price: 18.75 }],
});

/** Mostly text, as a web service sends. */
const event = (id: number): unknown => ({
  id: `evt_${(id * 2654435761).toString(36)}`,
  type: "invoice.paid",
  created_at: new Date(17e11 + id * 1e6).toISOString(),
  user: { name: id % 5 ? "a customer" : "ein Großkunde", url: `https://example.com/users/${id}`, email: null },
  amount: id * 37 % 10_000 / 100,
  labels: ["billing", "urgent"],
  body: "The invoice was paid in full by bank transfer, and a receipt has been sent to the address on file.",
});

const DOCUMENTS = [["orders", order, 100], ["orders", order, 10_000], ["events", event, 1000]] as const;

// The constants keep copying across the boundary out of the timings.
const SOURCES = [
  `import "stdlib/json.iris" as Json
  val document : Any -> String
  let text = document ()
  let parsed _ = match json_parse text with | Ok(value) -> value
  let value = parsed ()
  let parse _ = tuple_len (parsed ())
  let print _ = str_len (json_stringify value)`,
  `edition 2
  val document : Any -> String
  let text = document ()
  let value = Json.parse text
  let parse () = List.length (Json.parse text)
  let print () = String.length (Json.stringify value)`,
];
const TURNS = 5;

let text = "";
await using runtime = createRuntime({ functions: { document: () => text } });

console.log(`${HOST}\n`);
console.log(
  tableHeader(["Document", "kB", "Edition", "Parse, MB/s", "× JSON.parse", "Print, MB/s", "× JSON.stringify"]),
);
for (const [name, make, count] of DOCUMENTS) {
  text = JSON.stringify(Array.from({ length: count }, (_, id) => make(id)));
  const value = JSON.parse(text);
  const plugins = await Promise.all(SOURCES.map((source) => runtime.load(source)));
  const rows = plugins.map((_, index) => [`${count} ${name}`, rounded(text.length / 1000), String(index + 1)]);
  for (const [entry, native] of [["parse", () => JSON.parse(text)], ["print", () => JSON.stringify(value)]] as const) {
    const [hostNs, ...times] = await mediansInTurns(
      [native, ...plugins.map((plugin) => () => plugin.callSync(entry))],
      TURNS,
    );
    times.forEach((ns, index) => rows[index].push(rounded(1000 * text.length / ns), rounded(ns / hostNs)));
  }
  for (const row of rows) console.log(tableRow(row));
}
