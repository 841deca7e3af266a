// A shop runs invoicing rules that someone else wrote. They can compute and ask for a tax rate, and nothing else.
import { createRuntime, HostFailure, IrisError } from "iris-sandbox";

interface Invoice {
  lines: { sku: string; net: string; rate: string }[];
  taxes: { rate: string; amount: string }[];
  total: string;
}

const RATES = new Map([["AT food", 10], ["AT goods", 20]]);

function taxRate(country: string, kind: string): number {
  const rate = RATES.get(`${country} ${kind}`);
  if (rate === undefined) throw new HostFailure(`there is no tax rate for ${kind} in ${country}`);
  return rate;
}

await using runtime = createRuntime({ functions: { tax_rate: taxRate }, limits: { steps: 1_000_000 } });
const rules = await runtime.loadFile(new URL("invoice.iris", import.meta.url));

const lines = [
  { sku: "kettle", price: 34.9, qty: 1, kind: "goods" },
  { sku: "mug", price: "8.335", qty: 3, kind: "goods" },
  { sku: "tea", price: 4.35, qty: 7, kind: "food" },
];
const orders = [
  { id: "1001", country: "AT", voucher: 10, lines },
  { id: "1002", country: "AT", voucher: 100, lines },
  { id: "1003", country: "CH", lines },
  { id: "1004", country: "AT", lines: [{ ...lines[0], qty: "one" }] },
];

const row = (label: string, amount: string): void => console.log(`  ${label.padEnd(16)}${amount.padStart(6)}`);

for (const order of orders) {
  console.log(`order ${order.id}`);
  try {
    const invoice = await rules.call("invoice", [order]) as Invoice;
    for (const { sku, net, rate } of invoice.lines) row(`${sku} (${rate}%)`, net);
    for (const { rate, amount } of invoice.taxes) row(`tax at ${rate}%`, amount);
    row("total", invoice.total);
  } catch (error) {
    if (!(error instanceof IrisError)) throw error;
    console.log(`  ${error.code}: ${error.message}`);
  }
}
