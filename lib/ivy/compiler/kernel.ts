// The reducer as WebAssembly, with the operations that units call. It keeps the heap and the order of `Reducer`, and
// leaves to it whatever is rare: effects, faults, paying for the heap, and nets that are not compiled.
import { BUILT_IN, DIV, FIRST_COMPARISON, FIRST_N32_ONLY, REM, SEQ } from "../extrinsics.ts";
import {
  CALL,
  ERASER,
  EXTRINSIC_MASK,
  EXTRINSIC_SHIFT,
  FLOAT,
  GLOBAL,
  KIND_MASK,
  LARGE,
  NATURAL_TAGS,
  NO_PORT,
  NODE,
  NUMBER_TAGS,
  SMALL,
  SMALL_LIMIT,
  SWAPPED,
  TAG_BITS,
  VALUE_TAGS,
  WIRE,
  WITHOUT_SITE,
} from "../ports.ts";
import { ON_FLOATS, ON_NATURALS } from "./arithmetic.ts";
import {
  arrive,
  arrivedAt,
  bitsOf,
  bump,
  follow,
  freeBlock,
  freeBox,
  freeNode,
  freeWire,
  hasTag,
  headerOf,
  isAmong,
  LEAVES,
  leftOf,
  MEETING_BITS,
  MEETING_BYTES,
  MEETINGS,
  newBlock,
  newCell,
  newNode,
  newWire,
  read,
  rightOf,
  setBits,
  setHeader,
  setPorts,
  setWordAt,
  tagOf,
  unbox,
  WORD,
  wordAt,
  write,
} from "./layout.ts";
import { call, goTo, KERNEL_IMPORTS, KERNEL_ROUTINES, type KernelRoutine } from "./routines.ts";
import {
  add,
  and,
  callSlot,
  type Code,
  encodeModule,
  eq,
  f32,
  leave,
  load,
  local,
  lt,
  ltUnsigned,
  mul,
  ne,
  not,
  or,
  select,
  set,
  shl,
  shr,
  store,
  switchOn,
  tee,
  type Value,
  when,
  whenAll,
  whileAll,
  xor,
} from "./wasm.ts";

/** The frames of `drain` and of what it calls on the way to a unit. */
const DRAIN_WEIGHT = 2;

const isValue = (port: Code): Code => isAmong(port, VALUE_TAGS);
const isBox = (port: Code): Code => isAmong(port, (1 << LARGE) | (1 << FLOAT));
const discard = (port: Code): Code => when(isBox(port), freeBox(port));
const finishFast = (): Code => when(read("fast"), call("finishFast"));
const isOutOfFuel = (): Code => lt(read("fuel"), 0);

const push = (list: "fast" | "slow", pair: Code, first: Code, second: Code): Code =>
  newBlock(pair, read(list), first, second) + write(list, pair);

const pop = (list: "fast" | "slow", pair: Code, first: Code, second: Code): Code =>
  set(first, wordAt(tee(pair, read(list)), 1)) + set(second, wordAt(pair, 2)) + write(list, wordAt(pair)) +
  freeBlock(pair);

/** `into` gets a second copy of a nilary port. */
const duplicate = (into: Code, port: Code): Code =>
  when(isBox(port), newCell(into, 0, bitsOf(port)) + set(into, or(into, tagOf(port))), set(into, port));

const unboxAsFloat = (port: Code, scratch: Code, tag: Code): Code =>
  set(tag, tagOf(port)) + unbox(port, scratch) + when(ne(tag, FLOAT), set(port, f32.fromUnsigned(port)));

const expanderOf = (line: Code): Code => load(line, MEETINGS + 2 * WORD);
const builderOf = (line: Code): Code => load(line, MEETINGS + 3 * WORD);

function operate(table: typeof ON_NATURALS, count: number, extrinsic: Code, a: Code, b: Code): Code {
  return switchOn(extrinsic, BUILT_IN.slice(0, count).map((name) => set(a, table[name]?.(a, b) ?? 0)));
}

/** Joins two ports. It ends with `meetFast` if `a` and the node `b` are then a fast pair, and otherwise with `done`. */
function join(a: Code, b: Code, scratch: Code, meetFast: Code, done: Code): Code {
  const swap = set(scratch, a) + set(a, b) + set(b, scratch);
  const slow = (first: Code, second: Code): Code => push("slow", scratch, first, second) + done;
  const meetNilary = whenAll([hasTag(a, GLOBAL), isValue(b)], slow(a, b)) +
    whenAll([hasTag(b, GLOBAL), isValue(a)], slow(b, a)) + bump("erasures") + discard(a) + discard(b) + done;
  const commutes = [
    hasTag(a, NODE),
    tee(scratch, xor(headerOf(a), headerOf(b))),
    or(not(and(headerOf(a), KIND_MASK)), and(scratch, WITHOUT_SITE)),
  ];
  return follow(a, scratch) + follow(b, scratch) +
    when(hasTag(a, WIRE), when(eq(a, b), freeWire(a), arrive(a, b)) + done) +
    when(hasTag(b, WIRE), arrive(b, a) + done) +
    when(ne(tagOf(b), NODE), when(hasTag(a, NODE), swap, meetNilary)) +
    when(hasTag(a, GLOBAL), slow(a, b)) + whenAll(commutes, slow(a, b)) + meetFast;
}

/** Joins a port to one that is known to be no wire. */
const deliver = (port: Code, arrival: Code): Code =>
  whenAll([hasTag(port, WIRE), eq(arrivedAt(port), NO_PORT)], arrive(port, arrival), call("join", port, arrival));

/** Each takes its parameters, and then as many locals as it needs. */
const BODIES: Record<KernelRoutine, (...locals: Code[]) => Code> = {
  extend: (size, address) =>
    when(lt(read("paidWords"), add(read("top"), size)), call("pay")) +
    write("top", add(tee(address, read("top")), size)) + address,

  reduce: () =>
    call("drain", 0, 0) +
    when(
      read("firstParked"),
      setWordAt(read("lastParked"), 0, read("slow")) + write("slow", read("firstParked")) + write("firstParked", 0),
    ),

  /** Fills the slots of units that have no code yet. */
  stub: (depth, slot) => when(call("standIn", slot), callSlot(slot, [depth, slot], true)) + finishFast(),

  /** A block for a unit to build on, in place of a node that it could not take apart. */
  spare: (header, node) => newNode(node, header, 0, 0) + node,

  join: (a, b, scratch) => join(a, b, scratch, push("fast", scratch, a, b), leave()),

  // The next three make one loop of tail calls, because a host may optimise a function only for its next call.
  // The last pair that a rule makes would be the first to be taken from the list, so it is never put there.

  link: (a, b, scratch) =>
    join(a, b, scratch, goTo("reduceFast", a, b), when(read("fast"), goTo("finishFast")) + leave()),

  finishFast: (port, node, pair) => pop("fast", pair, port, node) + goTo("reduceFast", port, node),

  reduceFast(port, node, header, left, right, scratch) {
    const annihilate = bump("annihilations") + freeNode(node) + set(scratch, leftOf(port)) + freeNode(port) +
      call("join", rightOf(port), right) + goTo("link", scratch, left);
    const copy = bump("copies") + freeNode(node) + duplicate(scratch, port) + deliver(right, scratch) +
      goTo("link", left, port);
    const callExtrinsic = follow(left, scratch) +
      when(isValue(left), bump("calls") + freeNode(node) + goTo("link", right, call("calculate", header, port, left))) +
      setHeader(node, xor(header, SWAPPED)) + setPorts(node, port, right) + goTo("link", left, node);
    const branch = bump("branches") + when(not(isAmong(port, NATURAL_TAGS)), call("refuseCondition", port, header)) +
      unbox(port, scratch) + setPorts(node, select(port, ERASER, right), select(port, right, ERASER)) +
      goTo("link", left, node);
    // The limits are checked, but a pause waits for the last fast pair.
    return bump("fuel", -1) + when(isOutOfFuel(), set(scratch, call("mustPause"))) +
      set(header, headerOf(node)) + set(left, leftOf(node)) + set(right, rightOf(node)) +
      when(hasTag(port, NODE), annihilate) +
      when(or(not(and(header, KIND_MASK)), eq(port, ERASER)), copy) +
      when(eq(and(header, KIND_MASK), CALL), callExtrinsic) + branch;
  },

  /** Finishes the slow pairs that are newer than `mark`, so that a call has its results before its caller goes on. */
  drain(mark, depth, first, second, scratch, slot) {
    const park =
      when(read("firstParked"), setWordAt(read("lastParked"), 0, read("slow")), write("firstParked", read("slow"))) +
      whileAll([ne(tee(scratch, read("slow")), mark)], write("lastParked", scratch) + write("slow", wordAt(scratch)));
    // Against anything but a combinator, a global does as it does against a call.
    const meetGlobal = set(scratch, CALL) +
      whenAll([hasTag(second, NODE), not(and(headerOf(second), KIND_MASK))], set(scratch, headerOf(second))) +
      when(
        tee(slot, expanderOf(call("meeting", first, scratch))),
        store(0, LEAVES, second) + callSlot(slot, [add(depth, DRAIN_WEIGHT), slot], false),
        call("reduceFast", first, second),
      );
    return whileAll(
      [ne(read("slow"), mark)],
      whenAll([isOutOfFuel(), call("mustPause")], when(depth, park) + leave()) +
        pop("slow", scratch, first, second) + bump("fuel", -1) +
        when(hasTag(first, GLOBAL), meetGlobal, call("commute", first, second)) + finishFast(),
    );
  },

  /** Finds the line of the cache for a global and a header, and has it filled if need be. */
  meeting: (global, header, line) =>
    set(line, mul(shr(mul(add(shl(header, 10), global), 0x9e3779b1), 32 - MEETING_BITS), MEETING_BYTES)) +
    when(
      or(xor(load(line, MEETINGS), global), xor(load(line, MEETINGS + WORD), header)),
      call("learnMeeting", line, global, header),
    ) + line,

  commute(a, b, aLeft, aRight, bLeft, bRight, aTwin, bTwin, leftLeft, leftRight, rightLeft, rightRight) {
    const takePorts = (node: Code, left: Code, right: Code): Code =>
      set(left, leftOf(node)) + set(right, rightOf(node));
    return bump("commutations") + takePorts(a, aLeft, aRight) + takePorts(b, bLeft, bRight) +
      [leftLeft, leftRight, rightLeft, rightRight].map(newWire).join("") +
      setPorts(b, leftLeft, leftRight) + newNode(bTwin, headerOf(b), rightLeft, rightRight) +
      setPorts(a, leftLeft, rightLeft) + newNode(aTwin, headerOf(a), leftRight, rightRight) +
      deliver(aLeft, b) + deliver(aRight, bTwin) + deliver(bLeft, a) + deliver(bRight, aTwin);
  },

  /** The result of a call node on two values. */
  calculate(header, principal, operand, a, b, extrinsic, types, scratch) {
    const areAmong = (tags: number): Code => not(and(types, ~tags));
    const mayDivideByZero = and(not(b), or(eq(extrinsic, DIV), eq(extrinsic, REM)));
    const boxed = (tag: number): Code => newCell(b, tag, a) + leave(b);
    const small = leave(shl(a, TAG_BITS));
    return set(a, select(and(header, SWAPPED), operand, principal)) + set(b, xor(xor(principal, operand), a)) +
      set(extrinsic, and(shr(header, EXTRINSIC_SHIFT), EXTRINSIC_MASK)) +
      set(types, or(shl(1, tagOf(a)), shl(1, tagOf(b)))) +
      when(
        areAmong(NATURAL_TAGS),
        whenAll(
          [lt(extrinsic, SEQ), not(mayDivideByZero)],
          unbox(a, scratch) + unbox(b, scratch) + operate(ON_NATURALS, SEQ, extrinsic, a, b) +
            when(ltUnsigned(a, SMALL_LIMIT), small) + boxed(LARGE),
        ),
        whenAll(
          [areAmong(NUMBER_TAGS), lt(extrinsic, FIRST_N32_ONLY), ne(extrinsic, REM)],
          unboxAsFloat(a, scratch, types) + unboxAsFloat(b, scratch, types) +
            operate(ON_FLOATS, FIRST_N32_ONLY, extrinsic, a, b) +
            when(lt(extrinsic, FIRST_COMPARISON), boxed(FLOAT)) + small,
        ),
      ) +
      when(eq(extrinsic, SEQ), discard(b) + leave(a)) +
      call("compute", header, principal, operand);
  },

  /** Lets `port` meet a call node, and gives what arrives at its result. The caller counts one call. */
  apply(header, port, operand, scratch, result) {
    const inPlace = (name: "add" | "sub" | "mul" | "div"): Code =>
      setBits(port, f32[name](scratch, result)) + freeBox(operand) + leave(port);
    // The result of arithmetic on two F32s takes over the cell of one.
    const onFloats = set(scratch, bitsOf(select(and(header, SWAPPED), operand, port))) +
      set(result, bitsOf(select(and(header, SWAPPED), port, operand))) +
      switchOn(and(shr(header, EXTRINSIC_SHIFT), EXTRINSIC_MASK), (["add", "sub", "mul", "div"] as const).map(inPlace));
    return follow(port, scratch) + follow(operand, scratch) +
      whenAll([hasTag(port, FLOAT), hasTag(operand, FLOAT)], onFloats) +
      whenAll([isValue(port), isValue(operand)], leave(call("calculate", header, port, operand))) +
      bump("calls", -1) + newWire(result) + newNode(scratch, header, operand, result) + call("link", port, scratch) +
      result;
  },

  /**
   * Lets `port` meet a combinator. Gives what arrives at its left port, and leaves the other in `result`. The caller
   * counts one annihilation.
   */
  open(port, header, match, line, left, right, node) {
    const copy = bump("annihilations", -1) + bump("copies") + duplicate(right, port) + write("result", right) +
      leave(port);
    const meetGlobal = when(not(expanderOf(tee(line, call("meeting", port, header)))), copy) +
      when(tee(node, builderOf(line)), callSlot(node, [0, node], false) + set(port, read("result")));
    const annihilate = write("result", rightOf(port)) + freeNode(port) + leave(leftOf(port));
    return follow(port, node) + when(hasTag(port, GLOBAL), meetGlobal) +
      whenAll([hasTag(port, NODE), eq(headerOf(port), header)], annihilate) +
      when(isAmong(port, VALUE_TAGS | (1 << ERASER)), copy) +
      bump("annihilations", -1) + newWire(left) + newWire(right) + newNode(node, header, left, right) +
      when(
        hasTag(port, NODE),
        call("commute", port, node) + finishFast(),
        call("miss", match) + call("link", port, node),
      ) + write("result", right) + left;
  },

  /** As `open`, where the caller counts one copy instead. */
  share: (port, header, match, twin) =>
    follow(port, twin) + when(isValue(port), duplicate(twin, port) + write("result", twin) + leave(port)) +
    bump("copies", -1) + bump("annihilations") + goTo("open", port, header, match),

  /** Moves this many leaves past their wires, and says whether any has moved. */
  settle: (count, place, port, scratch, moved) =>
    whileAll(
      [lt(place, mul(count, WORD))],
      set(port, load(place, LEAVES)) + follow(port, scratch) + set(moved, or(moved, ne(port, load(place, LEAVES)))) +
        store(place, LEAVES, port) + set(place, add(place, WORD)),
    ) + moved,

  /** Lets `port` meet a branch whose arms are nilary. */
  choose(header, port, ifZero, otherwise, result, arms, node) {
    const chosen: Value = select(port, otherwise, ifZero);
    return follow(port, node) + when(
      hasTag(port, SMALL),
      bump("choices") + call("link", chosen, result),
      newNode(arms, header, ifZero, otherwise) + newNode(node, header, arms, result) + call("link", port, node),
    );
  },
};

export function encodeKernel(): Uint8Array<ArrayBuffer> {
  const definitions = KERNEL_ROUTINES.map((routine) => {
    const write = BODIES[routine.name];
    const body = write(...Array.from({ length: write.length }, (_, index) => local(index)));
    return { ...routine, locals: write.length - routine.parameters, body };
  });
  return encodeModule({ imports: KERNEL_IMPORTS, definitions });
}
