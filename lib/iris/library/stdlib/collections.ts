export const mapOps: string = String
  .raw`-- More on States. Keys are Strings, and entries come in the order of their keys.

-- The State of some pairs of a key and a value. A later pair replaces an earlier one.
let map_from_list pairs : List<(Any, Any)> -> State =
  let _ = tuple_len pairs in
  fold state_empty (\m pair -> map_insert m pair.0 pair.1) pairs

-- The pairs of a key and its value.
let map_entries m : State -> List<(String, Any)> = zip (map_keys m) (map_values m)

-- The value under a key, or None. Unlike map_get, it tells a missing key from a value of 0 or ().
let map_lookup m key : State -> Any -> Option<Any> = if map_contains_key m key then Some(map_get m key) else None

-- The value under a key, or the fallback.
let map_get_or m key fallback : State -> Any -> Any -> Any = if map_contains_key m key then map_get m key else fallback

-- Applies f to the value under a key, or to the fallback, and stores the result there.
let map_update m key fallback f : State -> Any -> Any -> (Any -> Any) -> State =
  map_insert m key (f (map_get_or m key fallback))

-- Folds over the entries; f takes the accumulator, a key and its value.
let map_fold m start f : State -> b -> (b -> String -> Any -> b) -> b =
  fold start (\acc entry -> f acc entry.0 entry.1) (map_entries m)

-- The entries of both. Where they share a key, the second wins.
let map_merge first second : State -> State -> State = map_fold second first map_insert

-- Applies f to every value.
let map_map m f : State -> (Any -> Any) -> State = map_fold m state_empty (\out key x -> map_insert out key (f x))

-- The entries whose key and value pass the test.
let map_filter m test : State -> (String -> Any -> Bool) -> State =
  map_fold m state_empty (\out key x -> if test key x then map_insert out key x else out)

-- The elements of a list, in lists under their keys.
let group_by xs key : List<a> -> (a -> Any) -> State =
  let _ = tuple_len xs in
  fold state_empty (\m x -> let k = key x in map_insert m k (list_append (map_get m k) x)) xs

-- How many elements of a list have each key.
let count_by xs key : List<a> -> (a -> Any) -> State =
  let _ = tuple_len xs in
  fold state_empty (\m x -> map_update m (key x) 0 (\n -> n + 1)) xs
`;

export const setOps: string = String
  .raw`-- Sets of any data, kept in a State. Two elements are the same if show gives the same text for them.

-- The set with no elements.
let set_empty : State = state_empty

-- The set with x in it.
let set_insert set x : State -> Any -> State = map_insert set (show x) x

-- The set without x.
let set_remove set x : State -> Any -> State = map_remove set (show x)

-- Whether x is in the set.
let set_contains set x : State -> Any -> Bool = map_contains_key set (show x)

-- The number of elements.
let set_size set : State -> Int = map_size set

-- The set of the elements of a list.
let set_from_list xs : List<Any> -> State = let _ = tuple_len xs in fold set_empty set_insert xs

-- The elements: by type, and within a type upwards.
let set_to_list set : State -> List<Any> =
  sort_by (\a b -> if type_of a != type_of b then type_of a - type_of b else if a < b then -1 else 0) (map_values set)

-- The elements that are in either.
let set_union a b : State -> State -> State = fold a set_insert (map_values b)

-- The elements that are in both.
let set_intersection a b : State -> State -> State = set_from_list (filter (\x -> set_contains b x) (map_values a))

-- The elements of a that are not in b.
let set_difference a b : State -> State -> State = fold a set_remove (map_values b)

-- Whether every element of a is in b.
let set_is_subset a b : State -> State -> Bool = !(set_size (set_difference a b))
`;
