// Orders, and two rules about them in each contender's language.

function makeOrder(index: number) {
  return {
    id: `order-${1000 + index}`,
    status: index % 8 === 0 ? "open" : "paid",
    currency: "EUR",
    total: 80.5 + 7 * index,
    express: index % 3 === 0,
    placed: 1_700_000_000 + index,
    customer: { id: index, name: "Ada Lovelace", email: "ada@example.com", tier: index % 5 ? "gold" : "new", age: 30 },
    shipping: { country: index % 7 ? "DE" : "FR", city: "Berlin", zip: "10115" },
    lines: Array.from({ length: 3 + index % 3 }, (_, line) => ({
      sku: `sku-${line}`,
      price: 4.25 + line + index / 2,
      qty: 1 + line,
    })),
  };
}

export type Order = ReturnType<typeof makeOrder>;

/** They are parsed, as a service's are. */
export const makeOrders = (length: number): Order[] =>
  JSON.parse(JSON.stringify(Array.from({ length }, (_, index) => makeOrder(index))));

export function widened(order: Order, length: number): Order {
  const more = Object.fromEntries(Array.from({ length }, (_, index) => [`field${index}`, index]));
  return JSON.parse(JSON.stringify({ ...order, ...more }));
}

export interface Rule {
  readonly title: string;
  readonly javascript: (order: Order) => boolean;
  readonly iris: Readonly<Record<1 | 2, string>>;
  readonly jsonLogic: object;
  readonly cel: string;
  readonly zen: string;
  readonly jsonata: string;
}

const TYPES = `
type Customer = { id: Int, name: String, email: String, tier: String, age: Int }
type Shipping = { country: String, city: String, zip: String }
type Line = { sku: String, price: Float64, qty: Int }
type Order = {
  id: String, status: String, currency: String, total: Float64, express: Bool, placed: Int,
  customer: Customer, shipping: Shipping, lines: List<Line>
}`;

export const sourceOf = (rule: Rule, edition: 1 | 2, isAnnotated: boolean): string =>
  `${isAnnotated ? `${TYPES}\nlet rule order : Order -> Bool` : "let rule order"} = ${rule.iris[edition]}`;

const COMPARISONS =
  'order.status == "paid" && order.total > 100.0 && order.customer.tier == "gold" && order.shipping.country == "DE"';
const IS_GOLD = 'order.status == "paid" && order.customer.tier == "gold"';
const is = (path: string, value: string): object => ({ "===": [{ var: path }, value] });

export const RULES: readonly Rule[] = [
  {
    title: "Four comparisons",
    javascript: ({ status, total, customer, shipping }) =>
      status === "paid" && total > 100 && customer.tier === "gold" && shipping.country === "DE",
    iris: { 1: COMPARISONS, 2: COMPARISONS },
    jsonLogic: {
      and: [
        is("status", "paid"),
        { ">": [{ var: "total" }, 100] },
        is("customer.tier", "gold"),
        is("shipping.country", "DE"),
      ],
    },
    cel: COMPARISONS.replaceAll("order.", ""),
    zen: COMPARISONS.replaceAll("order.", "").replaceAll("&&", "and"),
    jsonata: 'status = "paid" and total > 100 and customer.tier = "gold" and shipping.country = "DE"',
  },
  {
    title: "Two comparisons and a sum of the lines",
    javascript: ({ status, customer, lines }) =>
      status === "paid" && customer.tier === "gold" &&
      lines.reduce((sum, line) => sum + line.price * line.qty, 0) > 100,
    iris: {
      1: `${IS_GOLD} && fold 0.0 (\\sum line -> sum + line.price * line.qty) order.lines > 100.0`,
      2: `${IS_GOLD} && List.sum_by (\\line -> line.price * line.qty) order.lines > 100`,
    },
    jsonLogic: {
      and: [is("status", "paid"), is("customer.tier", "gold"), {
        ">": [{
          reduce: [
            { var: "lines" },
            { "+": [{ var: "accumulator" }, { "*": [{ var: "current.price" }, { var: "current.qty" }] }] },
            0,
          ],
        }, 100],
      }],
    },
    cel: 'status == "paid" && customer.tier == "gold" && sum(lines.map(line, line.price * line.qty)) > 100.0',
    zen: 'status == "paid" and customer.tier == "gold" and sum(map(lines, #.price * #.qty)) > 100',
    jsonata: 'status = "paid" and customer.tier = "gold" and $sum(lines.(price * qty)) > 100',
  },
];
