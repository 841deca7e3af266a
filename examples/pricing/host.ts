// A shop runs three plugins that other people wrote: one that works, one that pries and one that never ends.
import { createRuntime, IrisError, type Plugin } from "iris-sandbox";

const PRICES: Record<string, number> = { kettle: 3490, mug: 850, tea: 1200 };

const ORDERS = [
  { id: 1001, tier: "basic", country: "DE", items: [{ sku: "mug", quantity: 2 }] },
  { id: 1002, tier: "gold", country: "DE", items: [{ sku: "kettle", quantity: 1 }, { sku: "tea", quantity: 3 }] },
  { id: 1003, tier: "basic", country: "FR", items: [{ sku: "kettle", quantity: 4 }] },
];

// With no manifest, plugins can compute and call `unit_price`, and nothing else.
await using runtime = createRuntime({
  functions: { unit_price: (sku: string) => PRICES[sku] },
  limits: { steps: 1_000_000 },
});

const load = (name: string): Promise<Plugin> => runtime.loadFile(new URL(name, import.meta.url), { name });

console.log("pricing.iris");
const pricing = await load("pricing.iris");
for (const order of ORDERS) console.log(`  order ${order.id}: ${JSON.stringify(await pricing.call("quote", [order]))}`);

for (const name of ["nosy.iris", "endless.iris"]) {
  console.log(name);
  try {
    await (await load(name)).call("quote", [ORDERS[0]]);
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    console.log(`  ${error.code} at line ${error.trace[0].line}: ${error.message}`);
  }
}
