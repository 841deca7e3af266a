import { SeededRandom } from "../../lib/sandbox/random.ts";
import type { Job } from "../side-by-side.ts";

const random = new SeededRandom(7);
const below = (bound: number): number => random.below(bound);
const pick = <Item>(items: readonly Item[]): Item => random.pick(items);
const several = <Item>(length: number, make: (index: number) => Item): Item[] =>
  Array.from({ length }, (_, index) => make(index));

const REGIONS = several(24, (index) => `${["north", "south", "east", "west"][index % 4]}-${index}`);
const NOTES = ["", " leave at the door ", "gift, no receipt", 'marked "fragile"', "call first"];

const customers = several(2000, (index) => ({
  id: `C${10_000 + index}`,
  name: `Customer ${index}`,
  tier: pick(["basic", "silver", "gold"]),
  city: pick(["Graz", "Porto", "Turku", null]),
}));

const sales = several(20_000, (id) => ({
  id,
  customer: `C${10_000 + below(2100)}`,
  region: pick(REGIONS),
  status: pick(["paid", "paid", "paid", "open", "cancelled"]),
  quantity: 1 + below(9),
  cents: 99 + below(20_000),
  weight: below(100_000) / 1000,
}));

const orders = several(2000, (id) => ({
  id,
  customer: pick(customers),
  paid: below(4) > 0,
  tags: several(below(3), () => pick(["express", "gift", "repeat"])),
  lines: several(1 + below(6), () => ({
    sku: `sku-${below(500)}`,
    category: pick(["food", "books", "other"]),
    quantity: 1 + below(9),
    price: (below(5000) / 100).toFixed(2),
  })),
}));

const table = sales.slice(0, 10_000).map((sale) =>
  `${Object.values(sale).join()},${pick(NOTES).replace(/.*[,"].*/, (note) => `"${note.replaceAll('"', '""')}"`)}\r\n`
);

const log = several(1000, (index) =>
  [
    `10.0.${below(256)}.${below(256)} [${new Date(17e11 + index * 1e4).toISOString()}]`,
    pick(["GET", "GET", "POST", "HEAD"]),
    `/${pick(["orders", "users", "carts"])}/${below(9000)}`,
    pick([200, 200, 200, 404, 500, 503]),
    pick(["Browser/12.0", "SearchBot/2.1", "app/3", `user${below(99)}@mail.example`]),
  ].join(" "));

export const JOBS: readonly Job[] = [
  { name: "group", title: "Group and sum 20,000 records", input: sales },
  { name: "sort", title: "Sort 10,000 records four ways", input: sales.slice(0, 10_000) },
  { name: "join", title: "Join 20,000 records with 2,000", input: { sales, customers } },
  { name: "json", title: "JSON in and out, 2,000 orders", input: JSON.stringify(orders) },
  { name: "invoice", title: "2,000 invoices, against decimal.js", input: orders },
  { name: "csv", title: "CSV in and out, 10,000 rows", input: `${Object.keys(sales[0])},note\r\n${table.join("")}` },
  { name: "regex", title: "1,000 lines of a log, against re2js", input: log.join("\n") },
];
