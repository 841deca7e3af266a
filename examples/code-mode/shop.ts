// The tools that a model's script may use: a small shop, kept in memory.
import { HostFailure, pause, type Tool } from "iris-sandbox";
import { z } from "zod";

const Order = z.object({
  id: z.string(),
  customer: z.string().describe("The customer's id"),
  status: z.enum(["open", "paid", "refunded"]),
  cents: z.int().describe("The total, in euro cents"),
  complaint: z.string().optional(),
});
type Order = z.infer<typeof Order>;

const orders: Order[] = [
  { id: "A1", customer: "c1", status: "paid", cents: 1250, complaint: "arrived broken" },
  { id: "A2", customer: "c2", status: "paid", cents: 4000 },
  { id: "A3", customer: "c1", status: "open", cents: 799 },
];

const customers = new Map([["c1", { name: "Corner Café", country: "AT" }], ["c2", {
  name: "Tea House",
  country: "DE",
}]]);

function paidOrder(id: string): Order {
  const order = orders.find((each) => each.id === id);
  if (order?.status !== "paid") throw new HostFailure("only a paid order can be refunded", { id });
  return order;
}

export const tools: Record<string, Tool> = {
  find_orders: {
    description: "Lists the orders, or those with one status.",
    input: z.strictObject({ status: Order.shape.status.optional() }),
    output: z.array(Order),
    run: ({ status }: Partial<Order>) => orders.filter((order) => order.status === (status ?? order.status)),
  },
  find_customer: {
    description: "Looks up a customer by id. Gives null if there is none.",
    input: { type: "string" },
    output: {
      type: ["object", "null"],
      properties: { name: { type: "string" }, country: { type: "string", description: "An ISO 3166 code" } },
      required: ["name", "country"],
    },
    run: (id: string) => customers.get(id),
  },
  refund: {
    description: "Pays a paid order back in full, once a person has agreed. Fails if they do not.",
    input: z.strictObject({ id: z.string() }),
    output: z.object({ cents: z.int() }),
    // No script can pay: this only pauses, and the server pays after the person's answer.
    run({ id }: { id: string }) {
      paidOrder(id);
      return pause();
    },
  },
};

/** It is made from the shop's own data, so a script cannot word it. */
export function refundQuestion(id: string): string {
  const { cents, customer } = paidOrder(id);
  return `Refund ${(cents / 100).toFixed(2)} EUR to ${customers.get(customer)!.name} for order ${id}?`;
}

export function payRefund(id: string): { cents: number } {
  const order = paidOrder(id);
  order.status = "refunded";
  return { cents: order.cents };
}
