function summary([region, sales]) {
  const by_status = {};
  for (const { status } of sales) by_status[status] = (by_status[status] ?? 0) + 1;
  return {
    region,
    orders: sales.length,
    units: sales.reduce((sum, s) => sum + s.quantity, 0),
    revenue: sales.reduce((sum, s) => sum + s.quantity * s.cents, 0),
    largest: sales.reduce((best, s) => s.cents > best.cents ? s : best).id,
    buyers: new Set(sales.map((s) => s.customer)).size,
    by_status,
  };
}

export const main = (sales) => [...Map.groupBy(sales, (s) => s.region)].map(summary);
