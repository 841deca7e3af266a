// The compiler checks these calls against shipping.types.ts, which comes from:
//   iris types shipping.iris -o shipping.types.ts
import { createRuntime } from "iris-sandbox";
import type { HostFunctions, Order, TypedPlugin } from "./shipping.types.ts";

const GRAMS = new Map([["kettle", 1200], ["mug", 300]]);
const functions: HostFunctions = { grams: (sku) => GRAMS.get(sku) ?? 0 };

await using runtime = createRuntime({ functions });
const shipping = await runtime.loadFile(new URL("shipping.iris", import.meta.url), { strict: true }) as TypedPlugin;
console.log(`needs: ${shipping.requires.join(", ")}`);

const order: Order = {
  items: [{ sku: "kettle", quantity: 1 }, { sku: "mug", quantity: 4 }],
  speed: { tag: "Express" },
};
const quote = await shipping.call("quote", [order]);
console.log(quote.tag === "Price" ? `${quote.value} cents` : `refused: ${quote.value.toUpperCase()}`);
