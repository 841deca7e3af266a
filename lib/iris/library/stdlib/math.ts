export const math: string = String.raw`-- More on numbers. Ints wrap at 64 bits here as everywhere.

-- -1, 0 or 1.
let sign x : Number -> Int = if x < 0 then -1 else if x > 0 then 1 else 0

-- The number nearest to x from low to high.
let clamp x low high : Number -> Number -> Number -> Number = max low (min x high)

-- Whether 2 divides n.
let is_even n : Int -> Bool = !(bitand n 1)

-- Whether 2 does not divide n.
let is_odd n : Int -> Bool = !(is_even n)

-- The remainder with the sign of b.
let floor_mod a b : Int -> Int -> Int =
  let rest = a % b in
  if rest != 0 && (rest < 0) != (b < 0) then rest + b else rest

-- The quotient, rounded down.
let floor_div a b : Int -> Int -> Int = if a % b != 0 && (a < 0) != (b < 0) then a / b - 1 else a / b

-- The greatest common divisor.
let rec gcd a b : Int -> Int -> Int = if b == 0 then abs a else gcd b (a % b)

-- The least common multiple.
let lcm a b : Int -> Int -> Int = if a == 0 || b == 0 then 0 else abs (a / gcd a b * b)

-- The product of 1 to n. Beyond 20 it would not fit an Int.
let factorial n : Int -> Int
  requires n >= 0 && n <= 20
  = fold 1 (\product i -> product * (i + 1)) n

-- The square root, rounded down and exact for every Int.
let isqrt n : Int -> Int
  requires n >= 0
  =
  let rec settle root = if root > 0 && root > n / root then settle (root - 1) else root in
  settle (math_floor (math_sqrt n) + 1)

-- a times b modulo m, with no overflow on the way.
let mul_mod a b m : Int -> Int -> Int -> Int
  requires m > 0
  =
  let plus x y = if x >= m - y then x - (m - y) else x + y in
  let rec double total x left =
    if left == 0 then total else double (if is_odd left then plus total x else total) (plus x x) (left / 2)
  in
  if m <= 3037000499 then floor_mod a m * floor_mod b m % m else double 0 (floor_mod a m) (floor_mod b m)

-- base to a power modulo m, with no overflow on the way.
let pow_mod base exponent m : Int -> Int -> Int -> Int
  requires exponent >= 0 && m > 0
  =
  let rec square total x left =
    if left == 0 then total else square (if is_odd left then mul_mod total x m else total) (mul_mod x x m) (left / 2)
  in
  square (1 % m) base exponent

-- Whether n is prime. Exact for every Int: Miller-Rabin with the first twelve primes as bases.
let is_prime n : Int -> Bool =
  let bases = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37) in
  let rec odd_part d = if is_even d then odd_part (d / 2) else d in
  let rec reaches_minus_one x d = d < n - 1 && (x == n - 1 || reaches_minus_one (mul_mod x x n) (d * 2)) in
  let passes base =
    if n % base == 0 then n == base
    else
      let d = odd_part (n - 1) in
      let x = pow_mod base d n in
      x == 1 || reaches_minus_one x d
  in
  n >= 2 && fold_until (\prime -> !prime) true (\_ base -> if passes base then true else false) bases

-- The average of a list that is not empty.
let mean xs : List<Number> -> Float64
  requires tuple_len xs > 0
  = fold 0.0 (+) xs / tuple_len xs

-- The number that lies the fraction t of the way from a to b.
let lerp a b t : Number -> Number -> Number -> Float64 = a * (1.0 - t) + b * t

-- The tangent of an angle in radians.
let math_tan x : Number -> Float64 = math_sin x / math_cos x

-- The logarithm of x to a base.
let log_base x base : Number -> Number -> Float64 = math_log x / math_log base
`;
