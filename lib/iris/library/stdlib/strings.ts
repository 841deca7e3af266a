export const stringOps: string = String.raw`-- Cutting, joining and padding text. Lengths count code points.

-- Whether the text has no characters.
let str_is_empty text : String -> Bool = str_eq text ""

-- n copies of the text.
let str_repeat text n : String -> Int -> String =
  let rec grow out piece left =
    let longer = if left % 2 == 1 then str_concat out piece else out in
    if left <= 1 then longer else grow longer (str_concat piece piece) (left / 2)
  in
  grow "" text n

-- The code points from last to first.
let str_reverse text : String -> String =
  let n = str_len text in
  str_from_chars (map (\i -> char_at text (n - 1 - i)) (list_range 0 n))

-- The first n code points.
let str_take text n : String -> Int -> String = str_slice text 0 (max n 0)

-- All but the first n code points.
let str_drop text n : String -> Int -> String = str_slice text n (str_len text)

-- Puts the fill in front, as often as it takes to reach the width.
let pad_left text width fill : String -> Int -> String -> String =
  let missing = max width 0 - str_len text in
  str_concat (str_take (str_repeat fill missing) missing) text

-- Puts the fill behind, as often as it takes to reach the width.
let pad_right text width fill : String -> Int -> String -> String =
  let missing = max width 0 - str_len text in
  str_concat text (str_take (str_repeat fill missing) missing)

-- Drops white space from the start.
let trim_start text : String -> String =
  let core = str_trim text in
  if str_is_empty core then "" else str_drop text (str_index_of text core)

-- Drops white space from the end.
let trim_end text : String -> String =
  let core = str_trim text in
  if str_is_empty core then "" else str_take text (str_index_of text core + str_len core)

-- The text without the prefix, if it begins with that.
let strip_prefix text prefix : String -> String -> String =
  if str_starts_with text prefix then str_drop text (str_len prefix) else text

-- The text without the suffix, if it ends with that.
let strip_suffix text suffix : String -> String -> String =
  if str_ends_with text suffix then str_take text (str_len text - str_len suffix) else text

-- The text before and after the first separator.
let split_once text separator : String -> String -> Option<(String, String)> =
  let at = str_index_of text separator in
  if at < 0 then None else Some((str_take text at, str_drop text (at + str_len separator)))

-- How often the part occurs, without overlapping.
let str_count text part : String -> String -> Int = tuple_len (str_split text part) - 1

-- The lines, without their LF or CRLF.
let str_lines text : String -> List<String> =
  let lines = str_split (str_replace text "\r\n" "\n") "\n" in
  let last = tuple_len lines - 1 in
  if str_is_empty (list_nth lines last) then list_take lines last else lines

-- The pieces between spaces, tabs and line ends.
let str_words text : String -> List<String> =
  let spaced = fold text (\out space -> str_replace out space " ") ("\n", "\r", "\t") in
  filter (\word -> word != "") (str_split spaced " ")
`;

export const stringUtils: string = String.raw`-- Classes of characters, and numbers to and from text.

-- Whether a code point, as char_at gives it, is 0 to 9.
let is_digit code : Int -> Bool = !(code < 48 || code > 57)

-- Whether a code point is A to Z.
let is_upper code : Int -> Bool = !(code < 65 || code > 90)

-- Whether a code point is a to z.
let is_lower code : Int -> Bool = !(code < 97 || code > 122)

-- Whether a code point is an ASCII letter.
let is_alpha code : Int -> Bool = is_upper code || is_lower code

-- Whether a code point is ASCII white space.
let is_space code : Int -> Bool = code == 32 || !(code < 9 || code > 13)

-- The text with its first character in upper case.
let capitalize text : String -> String = str_concat (str_upper (str_slice text 0 1)) (str_slice text 1 (str_len text))

-- A String as it is, and any other value as show gives it.
let to_string x : Any -> String = if type_of x == 3 then x else show x

-- Puts each value, as to_string gives it, in the place of a {} in the template.
let format template values : String -> List<Any> -> String
  requires tuple_len (str_split template "{}") == tuple_len values + 1
  =
  let pieces = str_split template "{}" in
  fold pieces.0 (\out i -> str_concat (str_concat out (to_string (list_nth values i))) (list_nth pieces (i + 1))) (tuple_len values)

-- Reads a decimal Int, with a sign or none. None if it is anything else, or beyond 64 bits.
let parse_int text : String -> Option<Int> =
  let n = str_to_int text in
  let signed = str_starts_with text "-" || str_starts_with text "+" in
  let digits = str_slice text (if signed then 1 else 0) (str_len text) in
  if n != 0 || (digits != "" && str_replace digits "0" "" == "") then Some(n) else None

-- Reads a number as JSON writes it, such as 12, -0.5 or 1e3.
let parse_float text : String -> Option<Float64> =
  let first = char_at text 0 in
  if (first == 45 || is_digit first) && is_digit (char_at text (str_len text - 1)) then
    match json_decode text with | Ok(n) -> Some(n * 1.0) | Err(_) -> None
  else None

-- A number with that many decimals. Its shortest digits are rounded, halves away from zero: 1.005 gives 1.01. The digits must fit an Int.
let format_fixed x decimals : Number -> Int -> String
  requires decimals >= 0 && decimals <= 18 && abs (x * pow 10.0 decimals) < 9.2e18
  = str_fixed_point x decimals

-- The 64 bits of an Int in lower-case hexadecimal, without leading zeros.
let to_hex n : Int -> String =
  let rec digits rest out =
    let longer = str_concat (str_slice "0123456789abcdef" (bitand rest 15) (bitand rest 15 + 1)) out in
    let higher = bitand (shr rest 4) 0x0fffffffffffffff in
    if higher == 0 then longer else digits higher longer
  in
  digits n ""
`;
