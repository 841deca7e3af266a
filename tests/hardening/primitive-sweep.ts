// Gives one value to every primitive, in every position, with plausible arguments around it.
import { PRIMITIVE_GROUPS } from "../../lib/iris/guest/primitives.ts";
import { Layout, RecordState } from "../../lib/iris/values/state.ts";
import { opaqueOfHostObject, Range } from "../../lib/iris/values/value.ts";
import { repeated } from "./support.ts";

export const PRIMITIVES = Object.values(PRIMITIVE_GROUPS).flat();

/** Small to hold, and too large ever to walk. */
const BOUNDLESS = {
  shared_tuple: "fold 1 (\\t _ -> (t, t)) 70",
  shared_pairs: 'fold 1 (\\t _ -> (("a", t), ("a", t))) 70',
  shared_state: 'fold 1 (\\t _ -> map_insert (map_insert state_empty "a" t) "b" t) 70',
  shared_constructor: "fold Leaf (\\t _ -> Node t t) 70",
  shared_closure: "fold (\\x -> x) (\\f _ -> let g = \\x -> f (f x) in g) 70",
  shared_ranges: "let r = list_range 0 100000000 in map (\\_ -> r) (list_range 0 10000)",
  shared_program: `
    let double pair _ =
      let (p, node) = graph_add_node_rt pair.0 11 in
      (graph_set_root (graph_connect (graph_connect p node pair.1 0) node pair.1 1) node, node) in
    (fold (graph_add_node_rt graph_new 11) double 70).0`,
  vast_range: "list_range 0 100000000",
  vast_count: "9000000000000000",
  vast_string: 'fold "a" (\\s _ -> str_concat s s) 24',
  endless_stream: "lazy_unfold 0 (\\n -> (n, n + 1))",
};

const ORDINARY = {
  one: "1",
  text: '"a"',
  float: "1.5",
  list: "(1, 2)",
  state: 'map_insert state_empty "a" 1',
  lambda: "\\x -> x",
  program: "graph_new",
  node: "graph_get_root graph_new",
  graph: 'kg_add_edge (kg_add_node kg_empty "a" "a") "a" "a" "a" 1.0',
};

/** Nothing here reaches beyond the process. Other effects still read their arguments before they are refused. */
const HARMLESS =
  "Print Log RandomBytes ThreadSpawn ThreadJoin SendMessage AtomicRead AtomicWrite AtomicSwap AtomicAdd " +
  "RwLockRead RwLockWrite RwLockRelease";

const GIVEN = "given";

/** The choices for a parameter of this type, one for each round. */
function choicesFor(type = "Any") {
  if (type.startsWith("(")) return ["lambda", "lambda", "lambda"];
  if (type === "Int") return ["one", "node", "one"];
  const [, known] = [[/^String|^Bytes/, "text"], [/^Float/, "float"], [/^Number|^Bool/, "one"], [/^List/, "list"]]
    .concat([[/^State/, "state"], [/^Program/, "program"], [/^Graph/, "graph"]])
    .find(([pattern]) => pattern.test(type)) ?? [];
  return [known ?? "text", known ?? "one", known && known !== "list" && known !== "text" ? known : GIVEN];
}

const parameterTypes = (type) => type.replace(/\([^()]*\)/g, "(…)").split(" -> ").slice(0, -1);

export class Sweep {
  #plugin;
  #names;
  boundless;

  /** `start` makes a runtime from options. `values` has the source of each value that a use can be given by name. */
  static async load(start, values = BOUNDLESS) {
    const constants = { ...ORDINARY, ...values };
    const names = Object.keys(constants);
    const wrappers = PRIMITIVES.filter(({ internal }) => !internal).map(({ name, arity, maxArity = arity }) =>
      [...new Set([arity, maxArity])].map((count) =>
        `let use_${name}_${count} given ${repeated(count, (i) => `k${i} `)} =
           let _ = ${name} ${repeated(count, (i) => `(pick k${i} given) `)} in 0\n`
      ).join("")
    );
    const runtime = start({ manifest: { allow: HARMLESS.split(" ") }, io: { stdout() {}, stderr() {} } });
    const sweep = new Sweep();
    sweep.#plugin = await runtime.load(`
      type Tree = Leaf | Node(Tree, Tree)
      let all = (${Object.values(constants).map((code) => `(${code})`)})
      let ready = list_len all
      let pick k given = if k < 0 then given else list_nth all k
      ${wrappers.join("")}`);
    await sweep.#plugin.call("ready", [], { limits: { allocBytes: Infinity } });
    sweep.#names = names;
    sweep.boundless = Object.keys(values);
    return sweep;
  }

  /** `run` takes the name of one of the values, or a host value, and gives the error if there is one. */
  *uses() {
    for (const { name, type, arity, maxArity = arity, internal } of PRIMITIVES) {
      const types = parameterTypes(type);
      const shapes = new Set();
      for (const count of internal ? [] : [arity, maxArity]) {
        for (let position = 0; position < count; position++) {
          for (const round of [0, 1, 2]) {
            shapes.add(repeated(count, (i) => i === position ? GIVEN : choicesFor(types[i])[round], " "));
          }
        }
      }
      for (const shape of shapes) yield { name, shape, run: (given, limits) => this.#run(name, shape, given, limits) };
    }
  }

  #run(name, shape, given, limits) {
    const picks = shape.split(" ").map((choice) => this.#names.indexOf(choice === GIVEN ? given : choice));
    try {
      this.#plugin.callSync(`use_${name}_${picks.length}`, [given, ...picks], { limits });
    } catch (error) {
      return error;
    }
  }
}

/** Guest values that count the reads of their elements. They enter as Programs do, without being copied. */
export function watchedValues(length) {
  let reads = 0;
  const watched = (element) =>
    new Proxy(Array.from({ length }, element), {
      get(target, key) {
        if (typeof key === "string" && key[0] <= "9") reads++;
        return target[key];
      },
    });
  const range = Object.defineProperty(new Range(0, length), "first", { get: () => 0 * reads++ });
  const values = {
    "a list of Ints": watched((_, index) => index % 100),
    "a list of strings": watched((_, index) => String(index)),
    "a list of pairs": watched((_, index) => [String(index), index]),
    "a range": range,
    "a State": new RecordState(new Layout(Array.from({ length }, (_, index) => `k${index}`)), watched(() => 1)),
  };
  const takeReads = () => [reads, reads = 0][0];
  return Object.entries(values).map(([what, guestValue]) => {
    const value = Object.create(null);
    opaqueOfHostObject.set(value, guestValue);
    return { what, value, takeReads };
  });
}
