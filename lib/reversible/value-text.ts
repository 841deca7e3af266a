import { clip } from "../sandbox/errors.ts";
import { describeHostValue } from "./from-host.ts";
import { FIRST, type Heap, SECOND } from "./heap.ts";
import type { Type, TypeTable } from "./types.ts";

const LONGEST = 200;

/** A value as a constant would spell it, but with lists in brackets. It looks at no more than it shows. */
export function valueText(heap: Heap, types: TypeTable, type: Type, tag: number, payload: number): string {
  let text = "";

  function writeSlot(prefix: string, type: Type, slot: number): void {
    write(prefix, type, heap.tagAt(slot), heap.payloadAt(slot));
  }

  function writeList(element: Type, node: number): void {
    text += "[";
    for (let separator = ""; heap.tagAt(node) === 1 && text.length <= LONGEST; separator = ", ") {
      const pair = heap.payloadAt(node);
      writeSlot(separator, element, pair + FIRST);
      node = heap.payloadAt(pair + SECOND);
    }
    text += "]";
  }

  function write(prefix: string, type: Type, tag: number, payload: number): void {
    text += prefix;
    if (text.length > LONGEST) return;
    const [first, second] = type.parts;
    const element = types.elementOf(type);
    if (element) writeList(element, payload);
    else if (type === types.nat) text += payload;
    else if (type === types.bool) text += tag === 1;
    else if (type === types.one) text += "()";
    else if (type.kind === "variable") text += `<${describeHostValue(heap.opaque[payload])}>`;
    else if (type.kind === "negative") write("-", first, tag, payload);
    else if (type.kind === "fraction") writeSlot("1/", first, payload);
    else if (type.kind === "recursive") writeSlot("fold ", types.unfold(type), payload);
    else if (type.kind === "sum" && tag < first.variants) write("left ", first, tag, payload);
    else if (type.kind === "sum") write("right ", second, tag - first.variants, payload);
    else if (type.kind === "product") {
      writeSlot("(", first, payload + FIRST);
      writeSlot(", ", second, payload + SECOND);
      text += ")";
    }
  }

  write("", type, tag, payload);
  return clip(text, LONGEST);
}
