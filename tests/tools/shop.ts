// Tools that the tests share.
import { createRuntime } from "../../mod.ts";

export const record = (properties, required = Object.keys(properties), more = {}) => ({
  type: "object",
  properties,
  required,
  ...more,
});
export const closed = (properties, required?) => record(properties, required, { additionalProperties: false });
export const [TEXT, INT, NUMBER] = ["string", "integer", "number"].map((type) => ({ type }));

const ORDERS = [
  { id: "A1", total: 12.5, customer: { name: "Ada" }, note: "gift" },
  { id: "A2", total: 3, customer: { name: "Bo" } },
];

const SCHEMAS = {
  find_orders: {
    description: "Finds orders.",
    input: record({
      status: { enum: ["open", "paid"], description: "Which orders." },
      limit: { ...INT, minimum: 1, default: 10 },
    }, ["status"]),
    output: {
      type: "array",
      items: { $ref: "#/$defs/order" },
      $defs: {
        order: record({ id: TEXT, total: NUMBER, customer: closed({ name: TEXT }), note: TEXT }, [
          "id",
          "total",
          "customer",
        ]),
      },
    },
    run: () => ORDERS,
  },
  place: {
    input: closed({
      lines: { type: "array", items: closed({ sku: TEXT, qty: INT, price: NUMBER }, ["sku", "qty"]) },
      coupon: { type: ["string", "null"] },
      rush: { type: "boolean" },
    }, ["lines"]),
    run: (input) => input,
  },
  pay: {
    input: {
      oneOf: [
        closed({ kind: { const: "card" }, number: TEXT, memo: TEXT }, ["kind", "number"]),
        closed({ kind: { const: "cash" }, amount: NUMBER }),
      ],
    },
    output: {
      anyOf: [
        closed({ ok: { const: true }, value: closed({ receipt: TEXT }) }),
        closed({ ok: { const: false }, value: { type: "null" }, reason: TEXT }),
      ],
    },
    run: () => ({ ok: true, value: { receipt: "R1" } }),
  },
  plant: {
    input: closed({ label: TEXT, children: { type: "array", items: { $ref: "#" } } }, ["label"]),
    output: closed({ label: TEXT, children: { type: "array", items: { $ref: "#" } } }, ["label"]),
    run: (tree) => tree,
  },
  archive: { input: record({ id: TEXT }), run: ({ id }) => id },
  ping: { run: () => "pong" },
};

/** `runs` lists each use of a tool, as its name and its input. */
export function shop(options = {}) {
  const runs = [];
  const noting = (name, run) => (input) => (runs.push([name, input]), run(input));
  const tools = Object.entries(SCHEMAS).map(([name, tool]) => [name, { ...tool, run: noting(name, tool.run) }]);
  return Object.assign(createRuntime({ edition: 2, tools: Object.fromEntries(tools), ...options }), { runs });
}

export const valueOf = async (runtime, source, options?) =>
  (await (await runtime.load(source)).run("main", [], options)).value;

/** Calls a tool `t` with these parts, which by default gives back its input. */
export const through = (tool, argument, options?) =>
  valueOf(
    createRuntime({ edition: 2, tools: { t: { run: (input) => input, ...tool } } }),
    `let main = t (${argument})`,
    options,
  );
