export const json: string = String
  .raw`-- JSON to and from ordinary values: an object is a State, an array a list and null is ().

-- The value of a JSON text, or a message with the line and column of its first mistake.
let json_parse text : String -> Result<Any, String> = json_decode text

-- A value as JSON on one line.
let json_stringify value : Any -> String = json_encode value 0

-- A value as JSON, indented by two spaces.
let json_pretty value : Any -> String = json_encode value 2

-- What lies at the end of a path of keys and indexes, or None.
let json_get value path : Any -> List<Any> -> Option<Any> =
  let child parent key =
    let is_list = type_of parent == 4 || type_of parent == 11 in
    if type_of parent == 6 && map_contains_key parent key then Some(map_get parent key)
    else if is_list && type_of key == 0 && key >= 0 && key < tuple_len parent then Some(list_nth parent key)
    else None
  in
  fold (Some(value)) (\found key -> match found with | Some(parent) -> child parent key | None -> None) path
`;
