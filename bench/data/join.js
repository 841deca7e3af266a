export function main({ sales, customers }) {
  const byId = new Map(customers.map((c) => [c.id, c]));
  const rows = [];
  for (const sale of sales) {
    const customer = byId.get(sale.customer);
    if (customer === undefined || sale.status === "cancelled") continue;
    rows.push({ id: sale.id, label: `${customer.name} (${customer.tier})`, due: sale.quantity * sale.cents });
  }
  const totals = new Map();
  for (const { label, due } of rows) totals.set(label, (totals.get(label) ?? 0) + due);
  return Object.fromEntries(totals);
}
