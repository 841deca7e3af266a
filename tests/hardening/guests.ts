// A small program in each language, and what it must give.
import { assertEquals } from "../support/assert.ts";

export const aga = (body) => `Alan Graphcode Assembler v0.0.1\n${body}`;

export const GUESTS = {
  iris: {
    source: '-- Größe\nlet text = "café 😀"\nlet main =\n  let _ = print text in fold 0 (+) 1000\n',
    value: 499_500,
    output: "café 😀",
  },
  iv: {
    source:
      "// Größe\n::main {\n  @io_print_char(c @io_print_char(10 _))\n  200 = @add(::größe c)\n}\n::größe { 33 }\n",
    value: null,
    output: "é\n",
  },
  aga: {
    source: aga('globalMem\n  @-1: "café 😀"\nhandler for _start with size 1\n  stdoutp(@-1, @0) #0\n'),
    value: 0,
    output: "café 😀",
  },
  rev: {
    source: "// Größe\nmain: nat * int <-> int * nat\nmain =\n  swapp.\n",
    args: [[3, -4]],
    value: [-4, 3],
    output: "",
  },
};

/** `stdout` gives all that the runtime has printed. */
export async function assertRuns(plugin, stdout, { args, value, output }) {
  const before = stdout().length;
  assertEquals((await plugin.run(undefined, args)).value, value);
  assertEquals(stdout().slice(before), output);
}
