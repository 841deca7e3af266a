local TAX = { DE = 0.19, FR = 0.2, US = 0.07 }

local function discount(order, subtotal)
  if order.tier == "gold" then return 0.15 end
  if order.tier == "silver" and subtotal > 100 then return 0.1 end
  return order.quantity >= 10 and 0.05 or 0.0
end

local function total(order)
  local subtotal = order.price * order.quantity
  local net = subtotal * (1.0 - discount(order, subtotal))
  local shipping = order.express and 12.5 or (net > 50 and 0.0 or 4.9)
  return net * (1.0 + (TAX[order.country] or 0.0)) + shipping
end

function main(orders)
  local sum = 0.0
  for _, order in orders do sum = sum + total(order) end
  return sum
end
