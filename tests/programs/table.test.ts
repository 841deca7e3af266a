import { test } from "node:test";
import { PRIMITIVE_GROUPS, PRIMITIVES } from "../../lib/iris/guest/primitives.ts";
import { createRuntime } from "../../mod.ts";
import { assertEquals } from "../support/assert.ts";

// Each line is a first opcode, and the names and arities that follow from it. A dash is an opcode that is not documented.
const DOCUMENTED = `
00 add/2 sub/2 mul/2 div/2 mod/2 neg/1 abs/1 min/2 max/2 pow/2
10 bitand/2 bitor/2 bitxor/2 bitnot/1 shl/2 shr/2
20 eq/2 ne/2 lt/2 gt/2 le/2 ge/2
30 map/2 filter/2 zip/2
40 int_to_float/1 float_to_int/1 float_to_bits/1 bits_to_float/1 bool_to_int/1
50 state_get/2 state_set/3 - - - state_empty/0
60 graph_get_node_cost/2 graph_set_node_type/3 graph_get_node_type/2 graph_edges/1 graph_get_arity/2 graph_get_depth/2
66 graph_get_lit_type_tag/2
70 kg_empty/0 kg_add_node/3 kg_add_edge/5 kg_get_node/2 - kg_neighbors/3 kg_set_edge_weight/4 kg_map_nodes/3 kg_merge/2
79 kg_query_by_edge_type/3 kg_node_count/1 kg_edge_count/1
80 self_graph/0 graph_nodes/1 graph_get_kind/2 graph_get_prim_op/2 graph_set_prim_op/3 graph_add_node_rt/2
83 graph_get_opcode/2
86 graph_connect/4 graph_disconnect/3 graph_replace_subtree/3 graph_eval/2 graph_get_root/1 graph_add_guard_rt/4
89 sg_eval/2
8c graph_add_ref_rt/2 graph_set_cost/3 graph_get_lit_value/2 graph_outgoing/2
90 par_eval/1 par_map/2 par_fold/3 spawn/1 await_future/1 par_zip_with/3 graph_edge_count/1
a0 evolve_subprogram/3 perform_effect/2
b0 str_len/1 str_concat/2 str_slice/3 str_contains/2 str_split/2 str_join/2 str_to_int/1 int_to_string/1 str_eq/2
b9 str_starts_with/2 str_ends_with/2 str_replace/3 str_trim/1 str_upper/1 str_lower/1 str_chars/1
c0 char_at/2 list_append/2 list_nth/2 list_take/2 list_drop/2 list_sort/1 list_dedup/1 list_range/2 map_insert/3
c9 map_get/2 map_remove/2 map_keys/1 map_values/1 map_size/1 list_concat/2 sort_by/2
d2 tuple_get/2 str_from_chars/1 is_unit/1 type_of/1 str_index_of/2
d8 math_sqrt/1 math_log/1 math_exp/1 math_sin/1 math_cos/1 math_floor/1 math_ceil/1 math_round/1 math_pi/0 math_e/0
e2 random_int/2 random_float/0 time_format/2 time_parse/2 bytes_from_ints/1 bytes_concat/2 bytes_len/1 lazy_unfold/2
ea thunk_force/1 lazy_take/2 lazy_map/2 graph_new/0 graph_set_root/2 graph_set_lit_value/4
f0 list_len/1 graph_set_field_index/3 file_read/1 compile_source/1 debug_print/1 module_eval/3 compile_test_file/2
f7 module_test_count/1 module_eval_test/2`.trim().split("\n").flatMap((line) => {
  const [first, ...entries] = line.split(" ");
  return entries.map((entry, index) => {
    const [name, arity] = entry.split("/");
    return { name, opcode: parseInt(first, 16) + index, arity: Number(arity) };
  }).filter(({ name }) => name !== "-");
});

const WITH_FREE_OPCODES = "map_contains_key fold fold_until unfold guard buf_new buf_push buf_finish tuple_len " +
  "value_make_tagged graph_get_binder graph_get_tag graph_get_field_index graph_get_effect_tag graph_edge_target " +
  "graph_eval_env";

test("every documented name has its opcode and arity", () => {
  const actual = DOCUMENTED.map(({ name }) => {
    const { opcode, arity } = PRIMITIVES.named(name) ?? {};
    return { name, opcode, arity };
  });
  assertEquals(actual, DOCUMENTED);
});

test("no two primitives share an opcode", () => {
  const primitives = Object.values(PRIMITIVE_GROUPS).flat().filter(({ opcode }) => opcode >= 0);
  assertEquals(primitives.filter((each) => PRIMITIVES.withOpcode(each.opcode) !== each).map(({ name }) => name), []);
});

test("every name resolves in source, to a node with that opcode", async () => {
  const names = [...DOCUMENTED.map(({ name }) => name), ...WITH_FREE_OPCODES.split(" ")];
  await using runtime = createRuntime();
  const plugin = await runtime.load(`
    let all run = if run then (${names.join(", ")}) else self_graph
    let main =
      let p = all false in
      map (graph_get_prim_op p) (graph_outgoing p (graph_outgoing p (graph_get_root p)).1)`);
  assertEquals(await plugin.call("main"), names.map((name) => PRIMITIVES.named(name).opcode));
});
