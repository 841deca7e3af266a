export const timeOps: string = String
  .raw`-- Dates and durations. A time is Unix milliseconds, as timestamp gives, in the years 0 to 9999 of the UTC calendar.

-- n seconds in milliseconds.
let seconds n : Int -> Int = n * 1000

-- n minutes in milliseconds.
let minutes n : Int -> Int = n * 60000

-- n hours in milliseconds.
let hours n : Int -> Int = n * 3600000

-- n days in milliseconds.
let days n : Int -> Int = n * 86400000

-- A time such as 2024-02-29T12:30:00.000Z.
let format_iso time : Int -> String = time_format time "%Y-%m-%dT%H:%M:%S.%fZ"

-- A date such as 2024-02-29.
let format_date time : Int -> String = time_format time "%Y-%m-%d"

-- Reads a date, or a time with seconds, any fraction of one, and Z or an offset such as +02:00.
let parse_iso text : String -> Option<Int> =
  let n = str_len text in
  let sign = str_slice text (n - 6) (n - 5) in
  let offset = if n > 19 && (sign == "+" || sign == "-") then time_parse (str_slice text (n - 5) n) "%H:%M" else () in
  let utc = if is_unit offset then text else str_concat (str_slice text 0 (n - 6)) "Z" in
  let patterns = ("%Y-%m-%dT%H:%M:%S.%fZ", "%Y-%m-%dT%H:%M:%SZ", "%Y-%m-%d") in
  let time = fold_until (\found -> !(is_unit found)) () (\_ pattern -> time_parse utc pattern) patterns in
  if is_unit time then None
  else if is_unit offset then Some(time)
  else Some(if sign == "+" then time - offset else time + offset)

-- The year, month, day, hour, minute, second and millisecond. Months and days count from 1.
let time_parts time : Int -> (Int, Int, Int, Int, Int, Int, Int) =
  let part pattern = str_to_int (time_format time pattern) in
  (part "%Y", part "%m", part "%d", part "%H", part "%M", part "%S", part "%f")

-- The midnight that began the day.
let start_of_day time : Int -> Int = time - (time % days 1 + days 1) % days 1

-- 1 for Monday to 7 for Sunday.
let weekday time : Int -> Int = (start_of_day time / days 1 % 7 + 10) % 7 + 1

-- Whether February has 29 days.
let is_leap_year year : Int -> Bool = !(year % 4 != 0 || (year % 100 == 0 && year % 400 != 0))

-- The length of a month, from 1 to 12.
let days_in_month year month : Int -> Int -> Int
  requires month >= 1 && month <= 12
  = if month == 2 && is_leap_year year then 29 else list_nth (31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31) (month - 1)

-- The midnight that begins a date, which must exist.
let make_date year month day : Int -> Int -> Int -> Int
  requires year >= 0 && year <= 9999 && day >= 1 && day <= days_in_month year month
  = time_parse (int_to_string (100000000 + year * 10000 + month * 100 + day)) "1%Y%m%d"

-- The same time n months later, on the last day of that month if it is too short.
let add_months time n : Int -> Int -> Int =
  let parts = time_parts time in
  let months = parts.0 * 12 + parts.1 - 1 + n in
  let year = months / 12 in
  let month = months % 12 + 1 in
  make_date year month (min parts.2 (days_in_month year month)) + (time - start_of_day time)
`;
