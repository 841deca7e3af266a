// Guests that hold on to more and more, each in a different way. The name's extension gives the language.
import { aga } from "./guests.ts";
import { repeated } from "./support.ts";

/** Keeps each `item`, which may use the counter `n` and the megabyte of text `big`. */
const hoarding = (item) => `
  let rec hoard big kept n = hoard big (${item}, kept) (n + 1)
  let main = hoard (str_upper (fold "a" (\\s _ -> str_concat s s) 20)) () 0`;

const growing = (first, next) => `let rec grow v n = grow (${next}) (n + 1) let main = grow ${first} 0`;

export const HUNGRY = {
  "pairs.iris": hoarding("n"),
  "floats.iris": hoarding("map (\\i -> 0.5 * i) (list_range 0 1000)"),
  "large integers.iris": hoarding("map (\\i -> 9000000000000000000 + i) (list_range 0 1000)"),
  "strings.iris": hoarding("str_lower big"),
  "joined strings.iris": hoarding("let s = str_concat big (int_to_string n) in (s, char_at s 5)"),
  "characters.iris": hoarding("str_chars big"),
  "bytes.iris": hoarding('bytes_concat big "x"'),
  "small bytes.iris": hoarding("bytes_from_ints (n,)"),
  "closures.iris": growing("(\\x -> x)", "\\x -> v (x + n)"),
  "constructors.iris": `type Tree = Leaf | Node(Tree, Int) ${growing("Leaf", "Node v n")}`,
  "streams.iris": growing("(lazy_unfold 0 (\\n -> (n, n)))", "lazy_map v (\\x -> x + n)"),
  "one list.iris": growing("()", "list_append v n"),
  "a doubled list.iris": growing("(1.5,)", "list_concat v v"),
  "one State.iris": growing("state_empty", "map_insert v n n"),
  "a doubled string.iris": growing('"é😀"', "str_upper (str_concat v v)"),
  "copied ranges.iris": hoarding("list_append (list_range 0 3000000) n"),
  "a mapped range.iris": "let main = map (\\i -> (i, i)) (list_range 0 100000000)",
  "shown sharing.iris": "let main = show (fold 1 (\\t _ -> (t, t)) 70)",
  "returned sharing.iris": "let main = fold 1 (\\t _ -> (t, t)) 70",
  "messages.iris": growing("()", 'send_message "c" (list_range 0 1000, str_chars "abcdefghijklmnopqrstuvwxyz")'),
  "atomics.iris": growing("()", "atomic_write (int_to_string n) n"),
  "a list.iv": "::main { x ::grow = fn(x _) } ::grow { fn(x r) ::grow = fn(tup(x 1) r) }",
  "pairs that wait.iv": "::main { dup(::main ::main) }",
  "a list.rev":
    "main: 1 <-> 0 main = zeroi (+ expn, ) assrs (+ , swaps (+ , uniti) fold:list 1 zeroi swaps) assls (+ coln, ) zeroe.",
  "doubled arrays.aga": aga(`customEvents
      grow: -1
    handler for _start with size 1
      @0 = newarr(0i64, @0) #0
      emit(grow, @0) #1
    handler for grow with size 2
      @1 = seti64(0i64, @0) #0
      pusharr(@0, @0, @1) #1
      emit(grow, @0) #2`),
  "a doubled string.aga": aga(`globalMem
      @-1: "ab"
    customEvents
      grow: -1
    handler for _start with size 0
      emit(grow, @-1) #0
    handler for grow with size 2
      @1 = catstr(@0, @0) #0
      emit(grow, @1) #1`),
  "events that wait.aga": aga(`customEvents
      grow: 0
    handler for _start with size 0
      emit(grow, @0) #0
    handler for grow with size 0
      emit(grow, @0) #0
      emit(grow, @0) #1`),
};

/** With the default limits, these meet the depth limit before they hold much. */
export const BOTTOMLESS = {
  "recursion.iris": "let rec dive n = 1 + dive (n + 1) let main = dive 0",
  "recursion in callbacks.iris": "let rec dive n = try_call (\\m -> map dive (m,)) n let main = dive 0",
  "wide frames.iris": `
    let rec dive n = ${repeated(2000, (i) => `let x${i} = n + ${i} in`, " ")}
      dive (n + 1) + ${repeated(2000, (i) => `x${i}`, " + ")}
    let main = dive 0`,
  "recursion.rev": "main: 1 <-> 0 main = main.",
};
