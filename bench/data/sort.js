const top = (sales) => sales.slice(0, 50).map((s) => s.id);
const compare = (a, b) => a < b ? -1 : a > b ? 1 : 0;

export const main = (sales) => ({
  by_customer: top(sales.toSorted((a, b) => compare(a.customer, b.customer))),
  by_weight: top(sales.toSorted((a, b) => b.weight - a.weight)),
  by_region_and_price: top(sales.toSorted((a, b) => compare(a.region, b.region) || b.cents - a.cents)),
  by_comparison: top(sales.toSorted((a, b) => a.cents * a.quantity - b.cents * b.quantity)),
});
