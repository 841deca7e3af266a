// What to write in edition 2 for the names of edition 1 and of other languages.
import { hintForWord } from "../../syntax/hints.ts";
import { typeOf, type ValueType } from "../../values/dispatch.ts";
import type { Value } from "../../values/value.ts";

/** Each line has a replacement, and then the names that it replaces. */
function table(text: string): ReadonlyMap<string, string> {
  return new Map(
    text.trim().split("\n").flatMap((line) => {
      const [replacement, names] = line.split(" <- ");
      return names.split(" ").map((name) => [name, replacement] as const);
    }),
  );
}

const NAMES = table(`
List.length xs <- list_len tuple_len len length
xs[i] <- list_nth tuple_get List.nth List.get List.at
[...xs, x] <- list_append List.append List.push
[x, ...xs] <- List.cons List.prepend
xs ++ ys <- list_concat List.concat
List.take n xs <- list_take
List.drop n xs <- list_drop
List.sort xs <- list_sort sorted sort
List.sort_by_desc key xs <- List.sort_desc List.sort_descending
List.sort_with compare xs <- sort_by
List.unique xs <- list_dedup List.distinct
List.range from to <- list_range range
List.sum xs <- list_sum sum
List.reverse xs <- list_reverse reversed
List.fold init f xs <- reduce List.reduce List.fold_left List.foldl
List.contains x xs <- List.includes List.mem
List.any f xs <- any List.some List.exists
List.all f xs <- all List.every
List.first xs <- List.head
List.length xs <- List.size List.len
List.flat_map f xs <- List.concat_map
List.map_indexed (\\i x -> (i, x)) xs <- enumerate List.enumerate
List.sum xs / List.length xs <- List.average List.mean
List.drop 1 xs <- List.tail
List.slice 0 (-1) xs <- List.init List.drop_last List.pop
List.find_index (\\item -> item == x) xs <- List.index_of
String.join separator xs <- str_join List.join
String.length s <- str_len
Float.format places x <- str_fixed_point
a ++ b <- str_concat bytes_concat buf_new buf_push buf_finish String.concat
String.slice from to s <- str_slice String.substring String.substr
String.contains part s <- str_contains String.includes
String.split separator s <- str_split
Int.parse s <- str_to_int int parseInt String.to_int
Float.parse s <- float parseFloat
a == b <- str_eq
String.starts_with part s <- str_starts_with
String.ends_with part s <- str_ends_with
String.replace old new s <- str_replace String.replace_all String.replaceAll
String.trim s <- str_trim String.strip
String.upper s <- str_upper String.toUpperCase String.to_upper
String.lower s <- str_lower String.toLowerCase String.to_lower
String.chars s <- str_chars
String.pad_start n fill s <- String.pad_left String.rjust String.zfill
String.pad_end n fill s <- String.pad_right String.ljust
String.from_codes codes <- str_from_chars
String.index_of part s <- str_index_of
String.from x <- str Int.to_string Float.to_string Decimal.to_string
s == "" <- String.is_empty
{} <- state_empty Record.empty
Record.get key r <- state_get map_get
Record.put key value r <- state_set map_insert Record.set Record.insert
Record.remove key r <- map_remove Record.delete
Record.keys r <- map_keys Object
Record.values r <- map_values
Record.size r <- map_size Record.length
Record.has key r <- map_contains_key Record.contains
Record.entries r <- Record.items Record.to_list
Record.from_entries pairs <- Record.from_list
Record.map f r <- Record.map_values
r == {} <- Record.is_empty
Result.or default result <- Result.unwrap_or Result.with_default
Result.and_then f result <- Result.bind Result.flat_map
!(Result.is_ok result) <- Result.is_err
Task.all fs <- Promise
Bytes.from_list ints <- bytes_from_ints
Bytes.length b <- bytes_len
b[i] <- Bytes.get Bytes.at
Bytes.from_text s <- Bytes.from_string String.to_bytes
Bytes.to_text b <- Bytes.to_string String.from_bytes
Regex.find pattern s <- Regex.match Regex.search Regex.exec RegExp
Regex.find_all pattern s <- Regex.match_all Regex.matchAll
Regex.replace pattern replacement s <- Regex.replace_all Regex.sub
Base64.encode data <- btoa
Base64.decode s <- atob Base64.decode_url
Url.encode s <- encodeURIComponent
Url.with_query fields url <- Url.build Url.format Url.stringify Url.to_string Url.set_query
Url.decode s <- decodeURIComponent
Decimal.from x <- Decimal.parse Decimal.from_string Decimal.from_int Decimal.from_float
Math.log x <- Math.ln
Time.format zone pattern time <- time_format
Time.parse text <- time_parse Date
timestamp () <- Time.now
Json.kind value <- typeof isinstance instanceof is_string is_number is_int is_bool is_list is_record Json.type Json.type_of
Json.parse text <- json_decode json_parse JSON json
Json.stringify value <- json_encode json_stringify
Math.round x <- round
Math.floor x <- floor
Math.ceil x <- ceil
Math.trunc x <- trunc Float.to_int Decimal.to_int
Math.sqrt x <- sqrt
println value <- console
fail "why" <- throw raise error
null <- nil undefined
true <- True
false <- False
a && b <- and
a || b <- or
x == null <- is
`);

const NAMESPACE_OF_PREFIX = table(`
List <- list tuple
String <- str buf
Record <- map state
Bytes <- bytes
Time <- time
Json <- json
`);

/** Whether edition 2 leaves out a primitive of edition 1. */
export function isLeftBehind(name: string): boolean {
  return name === "sort_by" || (name.includes("_") && NAMESPACE_OF_PREFIX.has(name.slice(0, name.indexOf("_"))));
}

export function remedyFor(name: string): string | undefined {
  const replacement = NAMES.get(name);
  if (replacement !== undefined) return `write \`${replacement}\``;
  if (!isLeftBehind(name)) return hintForWord(name);
  return `use the functions of \`${NAMESPACE_OF_PREFIX.get(name.slice(0, name.indexOf("_")))}\``;
}

const LIST_METHODS = table(`
List.length xs <- length len size count
xs |> List.map f <- map forEach
xs |> List.flat_map f <- flatMap
xs |> List.filter f <- filter
xs |> List.fold init f <- reduce fold
xs |> List.find f <- find
xs |> List.find_index f <- findIndex
List.flatten xs <- flat
xs |> List.any f <- some any
xs |> List.all f <- every all
xs |> List.contains x <- includes contains
xs |> List.sort_by key <- sort toSorted
xs |> List.slice from to <- slice
xs |> String.join separator <- join
List.sum xs <- sum
List.reverse xs <- reverse
[...xs, x] <- push append
xs ++ ys <- concat extend
`);

const STRING_METHODS = table(`
String.length s <- length len size
String.upper s <- toUpperCase upper
String.lower s <- toLowerCase lower
String.trim s <- trim strip
s |> String.split separator <- split
s |> String.contains part <- includes contains
s |> String.starts_with part <- startsWith startswith
s |> String.ends_with part <- endsWith endswith
s |> String.replace old new <- replace replaceAll
s |> String.slice from to <- slice substring
xs |> String.join separator <- join
`);

const RECORD_METHODS = table(`
Record.keys r <- keys
Record.values r <- values
Record.entries r <- entries items
Record.get key r <- get
Record.has key r <- has hasOwnProperty
Record.size r <- length size
`);

const NUMBER_METHODS = table(`
Float.format places x <- toFixed
String.from x <- toString
`);

const METHODS: Partial<Record<ValueType, ReadonlyMap<string, string>>> = {
  Tuple: LIST_METHODS,
  Range: LIST_METHODS,
  String: STRING_METHODS,
  State: RECORD_METHODS,
  Bytes: table("Bytes.length b <- length size"),
  Int: NUMBER_METHODS,
  Float64: NUMBER_METHODS,
  Decimal: NUMBER_METHODS,
};

/** What to write for `value.name`, where another language has that as a method. */
export const replacementOfMethod = (value: Value, name: string): string | undefined =>
  METHODS[typeOf(value)]?.get(name);
