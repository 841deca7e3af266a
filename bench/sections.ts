// Long modules, for the suites of the checker and the editor.

/** Twenty lines with types, a match, folds, recursion, costs and a contract, which call the twenty before them. */
export const firstEditionSection = (n: number): string =>
  `type Item${n} = { price${n}: Int, quantity${n}: Int }
type Tier${n} = Basic${n} | Gold${n}(Int)
let subtotal${n} items : List<Item${n}> -> Int [cost: Linear(items)] =
  fold 0 (\\sum item -> sum + item.price${n} * item.quantity${n}) items
let rate${n} tier : Tier${n} -> Int =
  match tier with
  | Basic${n} -> 0
  | Gold${n}(years) -> min 20 (2 * years)
let less${n} amount percent : Int -> Int -> Int
  requires amount >= 0 && amount < 1000000 && percent >= 0 && percent <= 100
  ensures result <= amount
  = amount - amount * percent / 100
let rec digits${n} number [cost: Linear(number)] =
  if number < 10 then 1 else 1 + digits${n} (number / 10)
let total${n} items tier =
  let amounts = map (\\item -> { price${n} = item.0, quantity${n} = item.1 }) items in
  let net = less${n} (subtotal${n} amounts) (rate${n} tier) in
  let earlier = ${n > 0 ? `total${n - 1} items Basic${n - 1}` : '(0, "")'} in
  let label = str_concat "digits: " (int_to_string (digits${n} net)) in
  (net + earlier.0, label)
`;

/** The same with records, lists and the library's namespaces. */
export const secondEditionSection = (n: number): string =>
  `type Item${n} = { price: Int, quantity: Int }
type Tier${n} = Basic${n} | Gold${n}(Int)
let subtotal${n} items : List<Item${n}> -> Int =
  items |> List.map (\\item -> item.price * item.quantity) |> List.sum
let rate${n} tier : Tier${n} -> Int =
  match tier with
  | Basic${n} -> 0
  | Gold${n}(years) -> Math.min 20 (2 * years)
let less${n} amount percent : Int -> Int -> Int
  requires amount >= 0 && amount < 1000000 && percent >= 0 && percent <= 100
  ensures result <= amount
  = amount - amount * percent // 100
let rec digits${n} number [cost: Linear(number)] =
  if number < 10 then 1 else 1 + digits${n} (number // 10)
let total${n} items tier =
  let amounts = List.map (\\item -> { price = item.cost, quantity = item.count ?? 1 }) items in
  let net = less${n} (subtotal${n} amounts) (rate${n} tier) in
  let earlier = ${n > 0 ? `total${n - 1} items Basic${n - 1}` : "{ net = 0 }"} in
  let label = "digits: \${digits${n} net}" in
  { net = net + earlier.net, label }
`;

export const moduleOf = (lines: number, section: (n: number) => string): string =>
  Array.from({ length: lines / 20 }, (_, n) => section(n)).join("");
