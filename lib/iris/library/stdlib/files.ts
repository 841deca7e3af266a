export const pathOps: string = String
  .raw`-- Paths as text, with / between their parts. Nothing here touches a file or needs a grant.

-- Whether the path begins with a slash.
let path_is_absolute path : String -> Bool = str_starts_with path "/"

-- The parts between slashes.
let path_segments path : String -> List<String> = filter (\part -> part != "") (str_split path "/")

-- The shortest spelling: no dot, no repeated or final slash, and no .. that a part before it cancels.
let path_normalize path : String -> String =
  let absolute = path_is_absolute path in
  let step state part =
    let (ups, depth, kept) = state in
    if part == "." then state
    else if part != ".." then (ups, depth + 1, map_insert kept depth part)
    else if depth > 0 then (ups, depth - 1, kept)
    else (if absolute then 0 else ups + 1, 0, kept)
  in
  let (ups, depth, kept) = fold (0, 0, state_empty) step (path_segments path) in
  let text = str_join (map (\i -> if i < 0 then ".." else map_get kept i) (list_range (0 - ups) depth)) "/" in
  if absolute then str_concat "/" text else if text == "" then "." else text

-- The second path under the first, normalized.
let path_join first second : String -> String -> String =
  path_normalize (if first == "" then second else str_join (first, second) "/")

-- The last part.
let path_basename path : String -> String =
  let parts = path_segments path in
  if tuple_len parts == 0 then "" else list_nth parts (tuple_len parts - 1)

-- All but the last part; a dot if nothing is left.
let path_dirname path : String -> String =
  let parts = path_segments path in
  let text = str_join (list_take parts (tuple_len parts - 1)) "/" in
  if path_is_absolute path then str_concat "/" text else if text == "" then "." else text

-- The last part from its last dot on, unless that dot begins it.
let path_extension path : String -> String =
  let name = path_basename path in
  let rec dot i = if i <= 0 || char_at name i == 46 then i else dot (i - 1) in
  let at = dot (str_len name - 1) in
  if at <= 0 || name == ".." then "" else str_slice name at (str_len name)

-- The last part without its extension.
let path_stem path : String -> String =
  let name = path_basename path in
  str_slice name 0 (str_len name - str_len (path_extension path))
`;

export const fileOps: string = String
  .raw`-- Whole files. Each function needs the grant that it names, for the path that it is given.

-- A file as UTF-8 text. Needs FileRead.
let read_text path : String -> String = file_read path

-- The lines of a file, without their LF or CRLF. Needs FileRead.
let read_lines path : String -> List<String> =
  let lines = str_split (str_replace (file_read path) "\r\n" "\n") "\n" in
  let last = tuple_len lines - 1 in
  if list_nth lines last == "" then list_take lines last else lines

-- Creates or replaces a file. Needs FileWrite.
let write_text path text : String -> String -> Unit = file_write path text

-- Creates or replaces a file, with an LF after each line. Needs FileWrite.
let write_lines path lines : String -> List<String> -> Unit =
  file_write path (str_join (map (\line -> str_concat line "\n") lines) "")

-- Adds to the end of a file, which is created if need be. Needs FileWrite.
let append_text path text : String -> String -> Unit =
  let content = str_concat text "" in
  let handle = file_open path 2 in
  let _ = file_write_bytes handle content in
  file_close handle

-- Copies a file. Needs FileRead for the first path and FileWrite for the second.
let copy_file source target : String -> String -> Unit = file_write target (file_read_all source)

-- Whether there is a file or folder. Needs FileRead.
let file_exists path : String -> Bool = match try_call (\_ -> file_stat path) () with | Ok(_) -> true | Err(_) -> false

-- Whether there is a folder. Needs FileRead.
let is_directory path : String -> Bool =
  match try_call (\_ -> file_stat path) () with | Ok(stat) -> !(stat.2 == 0) | Err(_) -> false

-- The size of a file in bytes. Needs FileRead.
let file_size path : String -> Int = (file_stat path).0
`;
