// What compiled code keeps where in its memory, and the heap's operations as code.
import { LARGE, NO_PORT, NODE, TAG_BITS, TAG_MASK, WIRE } from "../ports.ts";
import { call } from "./routines.ts";
import {
  add,
  and,
  type Code,
  eq,
  load,
  ne,
  not,
  or,
  set,
  shl,
  shr,
  store,
  tee,
  type Value,
  when,
  whenAll,
  whileAll,
} from "./wasm.ts";

export const WORD = 4;

/** The first words of memory, by index. Most are the reducer's fields of the same names. */
export const REGISTERS = {
  freeBlocks: 0,
  freeCells: 1,
  top: 2,
  paidWords: 3,
  fast: 4,
  slow: 5,
  fuel: 6,
  erasures: 7,
  expansions: 8,
  copies: 9,
  annihilations: 10,
  commutations: 11,
  calls: 12,
  branches: 13,
  /** Branches between two nilary arms, each of which stands for a branch, an annihilation and an erasure. */
  choices: 14,
  /** What a builder built, or the second result of `open`. */
  result: 15,
  /** The slow pairs that were set aside while the native stack unwound, in the order in which they are to run. */
  firstParked: 16,
  lastParked: 17,
} as const;

export type Register = keyof typeof REGISTERS;

// The other areas, by their first byte.

/** The leaves of the unit that is being called. */
export const LEAVES = 128;
/** How often each unit has run. Units may share a word, since it only guides the compiler. */
export const TALLIES = 512;
const TALLY_COUNT = 1024;
export const tallyOf = (slot: number): number => TALLIES + WORD * (slot % TALLY_COUNT);
/** A cache of what a global does against a header. Each line has those two, and then the fields of a `Meeting`. */
export const MEETINGS = TALLIES + WORD * TALLY_COUNT;
export const MEETING_BITS = 9;
export const MEETING_BYTES = 4 * WORD;
export const HEAP = MEETINGS + (MEETING_BYTES << MEETING_BITS);

// Units call one another on the native stack, and pass along its depth in frames, weighted by size.

/** At this depth the whole stack is unwound, and what remained to do is queued in order. */
export const TOO_DEEP = 512;
export const frameWeight = (locals: number): number => 1 + Math.floor(locals / 32);

export const read = (register: Register): Code => load(0, WORD * REGISTERS[register]);
export const write = (register: Register, value: Value): Code => store(0, WORD * REGISTERS[register], value);
export const bump = (register: Register, by = 1): Code => write(register, add(read(register), by));

export const tagOf = (port: Value): Code => and(port, TAG_MASK);
export const hasTag = (port: Value, tag: number): Code => tag === 0 ? not(tagOf(port)) : eq(tagOf(port), tag);
export const addressOf = (port: Value): Code => shr(port, TAG_BITS);
export const portAt = (address: Code, tag: number): Code => or(shl(address, TAG_BITS), tag);

export const wordAt = (address: Code, index = 0): Code => load(shl(address, 2), HEAP + WORD * index);
export const setWordAt = (address: Code, index: number, value: Value): Code =>
  store(shl(address, 2), HEAP + WORD * index, value);

// Half a port is its address in bytes plus half its tag, which the offset takes away again.
const offsetFor = (tag: number, index: number): number => HEAP - (tag >> 1) + WORD * index;
const behind = (port: Value, tag: number, index = 0): Code => load(shr(port, 1), offsetFor(tag, index));
const setBehind = (port: Value, tag: number, value: Value): Code => store(shr(port, 1), offsetFor(tag, 0), value);

export const headerOf = (node: Code): Code => behind(node, NODE);
export const leftOf = (node: Code): Code => behind(node, NODE, 1);
export const rightOf = (node: Code): Code => behind(node, NODE, 2);
export const setHeader = (node: Code, header: Value): Code => setBehind(node, NODE, header);
export const setPorts = (node: Code, left: Value, right: Value): Code =>
  store(shr(node, 1), offsetFor(NODE, 1), left) + store(shr(node, 1), offsetFor(NODE, 2), right);
export const arrivedAt = (wire: Value): Code => behind(wire, WIRE);
export const arrive = (wire: Value, port: Value): Code => setBehind(wire, WIRE, port);
/** Of a `LARGE` or a `FLOAT`. */
export const bitsOf = (box: Value): Code => behind(box, LARGE);
export const setBits = (box: Value, bits: Value): Code => setBehind(box, LARGE, bits);

const FREE_CELLS = read("freeCells");
const FREE_BLOCKS = read("freeBlocks");

/** The node's auxiliary ports stay readable until the next allocation. */
export const freeNode = (node: Code): Code => setBehind(node, NODE, FREE_BLOCKS) + write("freeBlocks", addressOf(node));
export const freeWire = (wire: Code): Code => setBehind(wire, WIRE, FREE_CELLS) + write("freeCells", addressOf(wire));
export const freeBox = (box: Value): Code => setBehind(box, LARGE, FREE_CELLS) + write("freeCells", addressOf(box));
export const freeBlock = (address: Code): Code => setWordAt(address, 0, FREE_BLOCKS) + write("freeBlocks", address);

// Those that allocate set the local `into`, which their other operands must not read.

function take(into: Code, list: Register, size: number): Code {
  return when(not(tee(into, read(list))), set(into, call("extend", size))) + write(list, wordAt(into));
}

export function newBlock(into: Code, first: Value, second: Value, third: Value): Code {
  return take(into, "freeBlocks", 3) + setWordAt(into, 0, first) + setWordAt(into, 1, second) +
    setWordAt(into, 2, third);
}

export function newNode(into: Code, header: Value, left: Value, right: Value): Code {
  return newBlock(into, header, left, right) + set(into, portAt(into, NODE));
}

export function newCell(into: Code, tag: number, content: Value): Code {
  return take(into, "freeCells", 1) + setWordAt(into, 0, content) + set(into, portAt(into, tag));
}

export const newWire = (into: Code): Code => newCell(into, WIRE, NO_PORT);

/** Moves the local `port` past its wires, as `Heap.follow` does. */
export function follow(port: Code, scratch: Code): Code {
  return whileAll(
    [hasTag(port, WIRE), ne(tee(scratch, arrivedAt(port)), NO_PORT)],
    freeWire(port) + set(port, scratch),
  );
}

/** Uses up a number, and leaves its bits in the same local. */
export const unbox = (port: Code, scratch: Code): Code =>
  when(tagOf(port), set(scratch, bitsOf(port)) + freeBox(port) + set(port, scratch), set(port, addressOf(port)));

export const isAmong = (port: Code, tags: number): Code => and(shr(tags, tagOf(port)), 1);

/** Moves it past one wire. A loop in every unit would cost the host more to optimise than the rare chain costs. */
export function followOnce(port: Code, scratch: Code): Code {
  return whenAll([hasTag(port, WIRE), ne(tee(scratch, arrivedAt(port)), NO_PORT)], freeWire(port) + set(port, scratch));
}
