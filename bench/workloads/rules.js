function discount(order, subtotal) {
  if (order.tier === "gold") return 0.15;
  if (order.tier === "silver" && subtotal > 100) return 0.1;
  return order.quantity >= 10 ? 0.05 : 0;
}

function tax(country) {
  switch (country) {
    case "DE":
      return 0.19;
    case "FR":
      return 0.2;
    case "US":
      return 0.07;
    default:
      return 0;
  }
}

function total(order) {
  const subtotal = order.price * order.quantity;
  const net = subtotal * (1 - discount(order, subtotal));
  const shipping = order.express ? 12.5 : net > 50 ? 0 : 4.9;
  return net * (1 + tax(order.country)) + shipping;
}

export function main(orders) {
  let sum = 0;
  for (const order of orders) sum += total(order);
  return sum;
}
