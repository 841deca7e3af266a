// `list_take () 0` is the empty list proper. Unlike `()`, it reaches the host and JSON as an array.
// `fold` takes an Int as a range and any other value as one item, so `let _ = tuple_len xs` first refuses those.

export const listOps: string = String.raw`-- More on lists.

-- The number of elements.
let length xs : List<a> -> Int = tuple_len xs

-- Whether there are no elements.
let is_empty xs : List<a> -> Bool = !(tuple_len xs)

-- The first element, or ().
let head xs : List<a> -> a = list_nth xs 0

-- All but the first element.
let tail xs : List<a> -> List<a> = list_drop xs 1

-- The last element, or ().
let last xs : List<a> -> a = list_nth xs (tuple_len xs - 1)

-- All but the last element.
let init xs : List<a> -> List<a> = list_take xs (tuple_len xs - 1)

-- The element at an index from 0, or ().
let nth xs index : List<a> -> Int -> a = list_nth xs index

-- The first n elements.
let take xs n : List<a> -> Int -> List<a> = list_take xs n

-- All but the first n elements.
let drop xs n : List<a> -> Int -> List<a> = list_drop xs n

-- The Ints from start up to stop, which is left out.
let range start stop : Int -> Int -> List<Int> = list_range start stop

-- A list of n copies of x.
let replicate x n : a -> Int -> List<a> = map (\_ -> x) (list_range 0 n)

-- The elements from last to first.
let reverse xs : List<a> -> List<a> =
  let n = tuple_len xs in
  map (\i -> list_nth xs (n - 1 - i)) (list_range 0 n)

-- Joins a list of lists. An element that is no list stays as it is.
let flatten lists : List<Any> -> List<Any> =
  let _ = tuple_len lists in
  fold (list_take () 0) (\all xs -> list_concat all xs) lists

-- The sum of the elements.
let list_sum xs : List<Number> -> Number = let _ = tuple_len xs in fold 0 (+) xs

-- The product of the elements.
let list_product xs : List<Number> -> Number = let _ = tuple_len xs in fold 1 (*) xs

-- The list with x at an index; unchanged if there is no such index. It copies the list.
let list_set xs index x : List<a> -> Int -> a -> List<a> =
  if index < 0 || index >= tuple_len xs then xs
  else list_concat (list_append (list_take xs index) x) (list_drop xs (index + 1))

-- The list of x alone.
let list_return x : a -> List<a> = (x,)

-- Joins the lists that f gives for the elements.
let list_bind xs f : List<a> -> (a -> List<b>) -> List<b> =
  fold (list_take () 0) (\all ys -> let _ = tuple_len ys in list_concat all ys) (map f xs)

-- Every accumulator of a fold, beginning with start.
let scan_left start f xs : b -> (b -> a -> b) -> List<a> -> List<b> =
  let _ = tuple_len xs in
  fold (start,) (\all x -> list_append all (f (last all) x)) xs

-- A fold whose f gives a pair: whether to go on, and the new accumulator.
let fold_while start f xs : b -> (b -> a -> (Bool, b)) -> List<a> -> b =
  let _ = tuple_len xs in
  (fold_until (\step -> !step.0) (true, start) (\step x -> f step.1 x) xs).1

-- The index of the first element that passes the test, or -1.
let find_index xs test : List<a> -> (a -> Bool) -> Int =
  let n = tuple_len xs in
  let rec from i = if i >= n then -1 else if test (list_nth xs i) then i else from (i + 1) in
  from 0

-- The first element that passes the test.
let find xs test : List<a> -> (a -> Bool) -> Option<a> =
  let index = find_index xs test in
  if index < 0 then None else Some(list_nth xs index)

-- Whether some element passes the test.
let any xs test : List<a> -> (a -> Bool) -> Bool = !(find_index xs test < 0)

-- Whether every element passes the test.
let all xs test : List<a> -> (a -> Bool) -> Bool = !(any xs (\x -> !(test x)))

-- Whether some element equals x.
let list_contains xs x : List<a> -> a -> Bool = any xs (\each -> each == x)

-- How many elements pass the test.
let count xs test : List<a> -> (a -> Bool) -> Int =
  let _ = tuple_len xs in
  fold 0 (\n x -> if test x then n + 1 else n) xs

-- The elements before the first that fails the test.
let take_while xs test : List<a> -> (a -> Bool) -> List<a> =
  let index = find_index xs (\x -> !(test x)) in
  list_take xs (if index < 0 then tuple_len xs else index)

-- The elements from the first that fails the test on.
let drop_while xs test : List<a> -> (a -> Bool) -> List<a> = list_drop xs (tuple_len (take_while xs test))

-- The elements that pass the test, and those that do not.
let partition xs test : List<a> -> (a -> Bool) -> (List<a>, List<a>) =
  let _ = tuple_len xs in
  let none = list_take () 0 in
  fold (none, none) (\(yes, no) x -> if test x then (list_append yes x, no) else (yes, list_append no x)) xs

-- Pairs of an index and the element there.
let enumerate xs : List<a> -> List<(Int, a)> = zip (list_range 0 (tuple_len xs)) xs

-- The first items of some pairs, and their second items.
let unzip pairs : List<(a, b)> -> (List<a>, List<b>) = (map (\pair -> pair.0) pairs, map (\pair -> pair.1) pairs)

-- Cuts a list into pieces of a size; the last may be shorter.
let chunks xs size : List<a> -> Int -> List<List<a>>
  requires size > 0
  =
  let n = tuple_len xs in
  map (\i -> list_take (list_drop xs (i * size)) size) (list_range 0 (if n == 0 then 0 else (n - 1) / size + 1))
`;

export const lazy: string = String
  .raw`-- Streams, which compute an element only when it is asked for. The primitives lazy_take and lazy_map work on them.

-- The Ints from start upwards.
let lazy_from start : Int -> Thunk = lazy_unfold start (\n -> (n, n + 1))

-- x for ever.
let lazy_repeat x : a -> Thunk = lazy_unfold 0 (\_ -> (x, 0))

-- x, then f of x, then f of that, and so on.
let lazy_iterate x f : a -> (a -> a) -> Thunk =
  lazy_unfold (false, x) (\state -> let next = if state.0 then f state.1 else state.1 in (next, (true, next)))

-- The elements of a list.
let lazy_of_list xs : List<a> -> Thunk =
  lazy_unfold 0 (\i -> if i < tuple_len xs then (list_nth xs i, i + 1) else ())

-- All the elements of a stream that ends.
let lazy_to_list stream : Thunk -> List<Any> = lazy_take stream 9223372036854775807

-- The first element, or None if the stream has ended.
let lazy_head stream : Thunk -> Option<Any> =
  let next = thunk_force stream in
  if is_unit next then None else Some(next.0)

-- All but the first n elements.
let lazy_drop stream n : Thunk -> Int -> Thunk =
  let rec after rest skipped =
    let next = thunk_force rest in
    if is_unit next then () else if skipped > 0 then after next.1 (skipped - 1) else (next.0, (next.1, 0))
  in
  lazy_unfold (stream, n) (\state -> after state.0 state.1)

-- The elements that pass the test.
let lazy_filter stream test : Thunk -> (Any -> Bool) -> Thunk =
  let rec seek rest =
    let next = thunk_force rest in
    if is_unit next || test next.0 then next else seek next.1
  in
  lazy_unfold stream seek

-- The elements before the first that fails the test.
let lazy_take_while stream test : Thunk -> (Any -> Bool) -> Thunk =
  lazy_unfold stream (\rest -> let next = thunk_force rest in if is_unit next || test next.0 then next else ())

-- Pairs the elements of two streams, as far as the shorter goes.
let lazy_zip left right : Thunk -> Thunk -> Thunk =
  lazy_unfold (left, right) (\both ->
    let a = thunk_force both.0 in
    let b = if is_unit a then () else thunk_force both.1 in
    if is_unit b then () else ((a.0, b.0), (a.1, b.1)))
`;
