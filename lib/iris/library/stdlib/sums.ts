export const option: string = String.raw`-- A value that may be missing.

-- The same constructors that every module knows.
type Option<a> = Some(a) | None

-- Whether there is a value.
let is_some o : Option<a> -> Bool = match o with | Some(_) -> true | None -> false

-- Whether there is no value.
let is_none o : Option<a> -> Bool = !(is_some o)

-- The value, or the fallback.
let unwrap_or o fallback : Option<a> -> a -> a = match o with | Some(x) -> x | None -> fallback

-- The value, or else what f gives for ().
let unwrap_or_else o f : Option<a> -> (Any -> a) -> a = match o with | Some(x) -> x | None -> f ()

-- Applies f to the value.
let option_map o f : Option<a> -> (a -> b) -> Option<b> = match o with | Some(x) -> Some(f x) | None -> None

-- Passes the value to a step that may itself give None.
let and_then o f : Option<a> -> (a -> Option<b>) -> Option<b> = match o with | Some(x) -> f x | None -> None

-- The first of the two that has a value.
let option_or o other : Option<a> -> Option<a> -> Option<a> = if is_some o then o else other

-- Keeps the value only if the test holds for it.
let option_filter o test : Option<a> -> (a -> Bool) -> Option<a> = and_then o (\x -> if test x then o else None)

-- Combines two values, if both are there.
let zip_with a b f : Option<a> -> Option<b> -> (a -> b -> c) -> Option<c> = and_then a (\x -> option_map b (\y -> f x y))

-- None for (), which is what a missing field or key reads as; else Some.
let option_of x : a -> Option<a> = if is_unit x then None else Some(x)

-- A list of one element or none.
let option_to_list o : Option<a> -> List<a> = match o with | Some(x) -> (x,) | None -> list_take () 0
`;

export const result: string = String.raw`-- A value, or the reason why there is none.

-- The same constructors that every module knows.
type Result<a, e> = Ok(a) | Err(e)

-- Whether it is a value.
let is_ok r : Result<a, e> -> Bool = match r with | Ok(_) -> true | Err(_) -> false

-- Whether it is an error.
let is_err r : Result<a, e> -> Bool = !(is_ok r)

-- The value, or the fallback.
let result_unwrap_or r fallback : Result<a, e> -> a -> a = match r with | Ok(x) -> x | Err(_) -> fallback

-- Passes the value to a step that may itself fail.
let result_and_then r f : Result<a, e> -> (a -> Result<b, e>) -> Result<b, e> =
  match r with | Ok(x) -> f x | Err(e) -> Err(e)

-- Applies f to the value.
let map_ok r f : Result<a, e> -> (a -> b) -> Result<b, e> = result_and_then r (\x -> Ok(f x))

-- Applies f to the error.
let map_err r f : Result<a, e> -> (e -> b) -> Result<a, b> = match r with | Ok(x) -> Ok(x) | Err(e) -> Err(f e)

-- Some value, or None for any error.
let result_to_option r : Result<a, e> -> Option<a> = match r with | Ok(x) -> Some(x) | Err(_) -> None

-- The value of an Option, or this error for None.
let ok_or o error : Option<a> -> e -> Result<a, e> = match o with | Some(x) -> Ok(x) | None -> Err(error)

-- All the values, or the first error.
let result_all results : List<Result<a, e>> -> Result<List<a>, e> =
  let _ = tuple_len results in
  fold_until is_err (Ok(list_take () 0)) (\all r -> result_and_then all (\xs -> map_ok r (list_append xs))) results
`;

export const either: string = String.raw`-- One of two values. Where one of them is a failure, it is Left.

-- The two cases.
type Either<a, b> = Left(a) | Right(b)

-- Applies f to a Left, or g to a Right.
let either e f g : Either<a, b> -> (a -> c) -> (b -> c) -> c = match e with | Left(x) -> f x | Right(y) -> g y

-- Whether it is a Left.
let is_left e : Either<a, b> -> Bool = match e with | Left(_) -> true | Right(_) -> false

-- Whether it is a Right.
let is_right e : Either<a, b> -> Bool = !(is_left e)

-- What a Left holds, or the fallback.
let from_left e fallback : Either<a, b> -> a -> a = match e with | Left(x) -> x | Right(_) -> fallback

-- What a Right holds, or the fallback.
let from_right e fallback : Either<a, b> -> b -> b = match e with | Left(_) -> fallback | Right(y) -> y

-- Applies f inside a Left.
let map_left e f : Either<a, b> -> (a -> c) -> Either<c, b> = match e with | Left(x) -> Left(f x) | Right(y) -> Right(y)

-- Applies f inside a Right.
let map_right e f : Either<a, b> -> (b -> c) -> Either<a, c> = match e with | Left(x) -> Left(x) | Right(y) -> Right(f y)

-- Turns a Left into a Right, and a Right into a Left.
let swap e : Either<a, b> -> Either<b, a> = match e with | Left(x) -> Right(x) | Right(y) -> Left(y)

-- A success: a Right.
let either_return x : b -> Either<a, b> = Right(x)

-- A failure: a Left.
let either_fail error : a -> Either<a, b> = Left(error)

-- Passes a Right to the next step, and keeps a Left.
let either_bind e f : Either<a, b> -> (b -> Either<a, c>) -> Either<a, c> =
  match e with | Left(x) -> Left(x) | Right(y) -> f y
`;

export const ordering: string = String.raw`-- Comparing, and sorting by a key.

-- How one value stands to another.
type Ordering = Less | Equal | Greater

-- How a stands to b.
let compare a b : a -> a -> Ordering = if a < b then Less else if a > b then Greater else Equal

-- Compares the keys of two values.
let compare_by a b key : a -> a -> (a -> b) -> Ordering = compare (key a) (key b)

-- The first ordering, unless it is Equal; then the second.
let ordering_then first second : Ordering -> Ordering -> Ordering = match first with | Equal -> second | _ -> first

-- The opposite ordering.
let ordering_reverse order : Ordering -> Ordering = match order with | Less -> Greater | Equal -> Equal | Greater -> Less

-- -1, 0 or 1, as sort_by wants.
let ordering_to_int order : Ordering -> Int = match order with | Less -> -1 | Equal -> 0 | Greater -> 1

-- Sorts upwards by a key, which is computed once for each element. Stable.
let sort_on xs key : List<a> -> (a -> b) -> List<a> =
  xs |> map (\x -> (key x, x)) |> sort_by (\a b -> if a.0 < b.0 then -1 else 0) |> map (\keyed -> keyed.1)

-- Sorts by a function that gives an Ordering. Stable.
let sort_with xs order : List<a> -> (a -> a -> Ordering) -> List<a> = sort_by (\a b -> ordering_to_int (order a b)) xs

-- The first element with the least key, or None for the empty list.
let min_by xs key : List<a> -> (a -> b) -> Option<a> =
  let keyed = map (\x -> (key x, x)) xs in
  if tuple_len xs == 0 then None
  else Some((fold keyed.0 (\best next -> if next.0 < best.0 then next else best) keyed).1)

-- The first element with the greatest key, or None for the empty list.
let max_by xs key : List<a> -> (a -> b) -> Option<a> =
  let keyed = map (\x -> (key x, x)) xs in
  if tuple_len xs == 0 then None
  else Some((fold keyed.0 (\best next -> if next.0 > best.0 then next else best) keyed).1)
`;
