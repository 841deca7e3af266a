const shipment = (order) => ({
  order: order.id,
  to: { name: order.customer.name, city: order.customer.city ?? "unknown" },
  parcels: order.lines.map((l) => ({ sku: l.sku.toUpperCase(), count: l.quantity })),
  express: order.tags.includes("express"),
});

export const main = (text) => JSON.stringify(JSON.parse(text).filter((o) => o.paid).map(shipment));
