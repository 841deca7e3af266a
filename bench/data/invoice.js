import { Decimal as AnyDecimal } from "decimal.js";

const Decimal = AnyDecimal.clone({ precision: 34, rounding: AnyDecimal.ROUND_HALF_UP });
const TAX_RATES = { food: new Decimal("0.07"), books: new Decimal("0.055"), other: new Decimal("0.19") };
const DISCOUNTED = new Decimal(1).minus("0.125");
const SHIPPING = new Decimal("4.95");
const ZERO = new Decimal(0);

function priced(line) {
  const gross = new Decimal(line.price).times(line.quantity);
  const net = (line.quantity >= 5 ? gross.times(DISCOUNTED) : gross).toDecimalPlaces(2);
  return { net, tax: net.times(TAX_RATES[line.category]).toDecimalPlaces(2) };
}

function invoice(order) {
  const lines = order.lines.map(priced);
  const net = lines.reduce((sum, l) => sum.plus(l.net), ZERO);
  const tax = lines.reduce((sum, l) => sum.plus(l.tax), ZERO);
  const total = net.plus(tax).plus(net.gt(100) ? ZERO : SHIPPING);
  return { id: order.id, tax: tax.toFixed(2), total: total.toFixed(2), monthly: total.div(12).toFixed(2) };
}

export const main = (orders) => orders.map(invoice);
