// How the work of each primitive depends on its arguments. A new primitive goes into FIXED, GROWING or REFUSING.
/** These read a bounded part of any argument. */
export const FIXED = `
  add sub mul div mod neg abs min max pow bitand bitor bitxor bitnot shl shr not
  int_to_float float_to_int float_to_bits bits_to_float bool_to_int int_to_nat nat_to_int float_to_float32
  float32_to_float math_sqrt math_log math_exp math_sin math_cos math_floor math_ceil math_round math_pi math_e
  random_int random_float int_to_string str_fixed_point buf_new buf_finish
  list_nth list_take list_drop tuple_len lazy_unfold await_future state_empty map_size
  is_unit type_of value_make_tagged guard payload payload_item contract
  timestamp clock_ns sleep sleep_ms random file_close tcp_close tcp_listen tcp_port tcp_accept call_native
  graph_get_root graph_edge_count graph_get_kind graph_get_prim_op graph_get_lit_value graph_get_lit_type_tag
  graph_get_binder graph_get_tag graph_get_field_index graph_get_effect_tag graph_get_arity graph_get_depth
  graph_get_node_type graph_get_node_cost graph_new graph_add_guard_rt graph_connect graph_set_root
  graph_set_field_index graph_set_node_type graph_set_cost module_test_count kg_empty kg_node_count kg_edge_count
`.trim().split(/\s+/);

const each = (names, uses) => Object.fromEntries(names.split(" ").map((name) => [name, uses(name)]));

/** What `GROWING` may use. Each has a size of about `n`, and is made before the measuring starts. */
export const INPUTS = {
  text: 'str_join (map (\\_ -> "a") (list_range 0 n)) ""',
  joined: 'fold "" (\\s _ -> str_concat s "a") n',
  astral: 'str_join (map (\\_ -> "😀") (list_range 0 n)) ""',
  bytes: "bytes_from_ints (map (\\_ -> 97) (list_range 0 n))",
  range: "list_range 0 n",
  list: "map (\\i -> i) (list_range 0 n)",
  words: "map int_to_string (list_range 0 n)",
  pairs: "map (\\i -> (int_to_string i, i)) (list_range 0 n)",
  shared: "fold 1 (\\t _ -> (t, t)) (math_round (math_log n / math_log 2))",
  state: "fold state_empty (\\m i -> map_insert m i i) n",
  stream: "lazy_unfold 0 (\\i -> (i, i + 1))",
  mapped: "fold (lazy_unfold 0 (\\i -> (i, i + 1))) (\\s _ -> lazy_map s (\\x -> x)) n",
  program: "wide_program n",
  source: 'str_concat "let v = 0" (str_join (map (\\_ -> " + 1") (list_range 0 n)) "")',
  module: '(compile_source (str_concat "let test_v = fold 1 (+) " (int_to_string n))).0',
  star: 'fold kg_empty (\\g i -> kg_add_edge (kg_add_node g i "") 0 i "t" 1.0) n',
  file: 'let _ = file_write (path "data") (bytes_from_ints (map (\\_ -> 32) (list_range 0 n))) in path "data"',
};

/** `path name` is in a temporary folder, and `url` and `port` are those of the test's own loopback servers. */
export const HELPERS = `
  val path : String -> String
  val url : Int -> String
  val port : Int -> Int
  val crowded : Int -> String
  val variable : Int -> String
  let wide_program n =
    let (p, root) = graph_add_node_rt graph_new 11 in
    let add p i = let (p, node) = graph_add_node_rt p 11 in graph_connect p root node i in
    fold (graph_set_root p root) add n
  let root p = graph_get_root p
  let connection _ = tcp_connect "127.0.0.1" (port 0)`;

/** Uses whose charge must grow with `n`: one for each way in which the primitive's work can. */
export const GROWING = {
  ...each("eq ne lt gt le ge", (f) => "text bytes range list shared state".split(" ").map((v) => `${f} ${v} ${v}`)),
  ...each("str_len str_to_int str_trim", (f) => [`${f} bytes`]),
  ...each("str_upper str_lower str_chars", (f) => [`${f} text`, `${f} astral`]),
  ...each("str_contains str_index_of str_split", (f) => [`${f} text "b"`, `${f} "b" text`]),
  ...each("str_eq str_starts_with str_ends_with", (f) => [`${f} text text`]),
  str_concat: ["str_concat text text", 'str_concat bytes "a"'],
  str_slice: ["str_slice joined 0 1", "str_slice astral 0 n"],
  char_at: ["char_at joined 0", "char_at astral 1", "char_at bytes 0"],
  str_join: ['str_join range ""', 'str_join (text, text) ""', 'str_join ("a", "b") text'],
  str_replace: ['str_replace text "a" ""', 'str_replace "a" "a" text'],
  str_from_chars: ["str_from_chars range", "str_from_chars (text, text)"],
  buf_push: ["buf_push buf_new bytes", "buf_push (buf_push buf_new text) text"],
  ...each(
    "show print println log debug_print",
    (f) => "text bytes range shared state".split(" ").map((v) => `${f} ${v}`),
  ),
  bytes_from_ints: ["bytes_from_ints range", "bytes_from_ints shared"],
  bytes_concat: ['bytes_concat bytes ""', 'bytes_concat "" text'],
  bytes_len: ["bytes_len text"],
  zip: ["zip range range"],
  list_append: ["list_append range 1", "list_append list 1"],
  list_concat: ["list_concat range (1,)", "list_concat (1,) range"],
  list_range: ["list_range 9000000000000000000 (9000000000000000000 + n)"],
  list_len: ["list_len text"],
  list_sort: ["list_sort range", "list_sort words", "list_sort (shared, shared)", "list_sort (text, text)"],
  list_dedup: ["list_dedup range", "list_dedup (shared,)", "list_dedup (text,)"],
  ...each("map filter par_map lazy_map", (f) => [`${f} (\\x -> x) range`, `${f} (+) range`]),
  ...each("fold par_fold", (f) => [`${f} 0 (+) n`, `${f} range 0 (\\a _ -> a)`]),
  fold_until: ["fold_until (\\_ -> false) 0 (+) n"],
  unfold: ["unfold 1 (*) n"],
  sort_by: ["sort_by (-) range"],
  par_zip_with: ["par_zip_with range range (+)"],
  thunk_force: ["thunk_force mapped"],
  lazy_take: ["lazy_take stream n", "lazy_take mapped 1"],
  ...each("state_get map_get map_remove map_contains_key", (f) => [`${f} state_empty text`]),
  ...each("state_set map_insert", (f) => [`${f} state_empty text 1`]),
  ...each("map_keys map_values", (f) => [`${f} state`]),
  tuple_get: ['tuple_get pairs "none"', "tuple_get state_empty text"],
  time_format: ["time_format 0 text"],
  time_parse: ["time_parse text text"],
  json_decode: ['json_decode (str_concat "\\"" text)'],
  json_encode: "text range shared state".split(" ").map((v) => `json_encode ${v} 0`),

  read_line: ["read_line 0"],
  random_bytes: ["random_bytes n"],
  env_get: ["env_get (variable n)"],
  ...each("file_read file_read_all", (f) => [`${f} file`]),
  file_write: ['file_write (path "out") bytes'],
  file_read_bytes: ["file_read_bytes (file_open file 0) n"],
  file_write_bytes: ['file_write_bytes (file_open (path "out") 1) bytes'],
  dir_list: ["dir_list (crowded n)"],
  http_get: ["http_get (url n)"],
  http_post: ["http_post (url 0) bytes"],
  tcp_write: ["tcp_write (connection 0) bytes"],
  tcp_read: ["let c = connection 0 in let _ = tcp_write c bytes in tcp_read c n"],
  db_query: [
    'db_query "select zeroblob(?)" n',
    'db_query "select length(?)" bytes',
    'db_query "select length(?)" text',
  ],
  db_execute: ['db_execute "select length(?)" bytes'],
  effect: ['effect "print" shared'],
  perform_effect: ["perform_effect 0 shared"],
  try_call: ["try_call show shared"],

  thread_spawn: ["thread_join (thread_spawn program)"],
  thread_join: ["thread_join (thread_spawn (\\_ -> fold 0 (+) n))"],
  ...each("send_message atomic_write atomic_swap rwlock_write", (f) => [`${f} "k" list`, `${f} text 1`]),
  recv_message: ['let _ = send_message "c" list in recv_message "c"'],
  ...each("atomic_read rwlock_read rwlock_release", (f) => [`${f} text`]),
  atomic_add: ["atomic_add text 1"],
  ffi_call: ['ffi_call "libc" "strlen" text'],
  // Mapped, and never called.
  mmap_exec: ["mmap_exec bytes"],

  ...each("spawn par_eval graph_nodes graph_edges", (f) => [`${f} program`]),
  self_graph: ['module_eval (compile_source (str_concat source " + graph_get_root self_graph")).0 0 ()'],
  graph_outgoing: ["graph_outgoing program (root program)"],
  graph_edge_target: ["graph_edge_target program (root program) 0 0"],
  graph_add_node_rt: ["graph_add_node_rt graph_new 5 text"],
  graph_disconnect: ["graph_disconnect program (root program) (root graph_new)"],
  graph_replace_subtree: ["graph_replace_subtree graph_new (root graph_new) program (root program)"],
  graph_set_lit_value: ["graph_set_lit_value graph_new (root graph_new) 7 text"],
  graph_eval: ["graph_eval program ()"],
  graph_eval_env: ["graph_eval_env program 0 0"],
  compile_source: ["compile_source source"],
  compile_test_file: ['let _ = file in compile_test_file (path "") "data"'],
  module_eval: ["module_eval module 0 ()"],
  module_eval_test: ["module_eval_test module 0"],
  evolve_subprogram: ["evolve_subprogram (zip range range) 1 0", "evolve_subprogram ((text, text),) 1 0"],
  kg_add_node: ['kg_add_node kg_empty text ""'],
  kg_add_edge: ['kg_add_edge kg_empty "a" "b" text 1.0'],
  kg_get_node: ["kg_get_node kg_empty text"],
  kg_neighbors: ["kg_neighbors star 0 1"],
  kg_set_edge_weight: ["kg_set_edge_weight star 0 1 2.0"],
  kg_map_nodes: ['kg_map_nodes star "none" 2.0'],
  kg_merge: ["kg_merge kg_empty star"],
  kg_query_by_edge_type: ['kg_query_by_edge_type star 0 "none"'],
};

/** These grow only with a name, and refuse a long one. Reading it must have been charged all the same. */
export const REFUSING = {
  file_open: ["file_open text 0"],
  file_stat: ["file_stat text"],
  // With a space in it, it is no host's name, so nothing is looked up.
  tcp_connect: ['tcp_connect (str_concat text " ") 1'],
  graph_add_ref_rt: ["graph_add_ref_rt graph_new text"],
  graph_set_prim_op: ["graph_set_prim_op graph_new (root graph_new) text"],
};
