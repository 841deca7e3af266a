// A program in a URL's fragment, which browsers send to no server.
import { fromBase64, toBase64 } from "../../lib/platform/base64.ts";
import { parseProgram, type Program } from "./program.ts";

const PREFIX = "#program=";
/** A short link could otherwise unpack to gigabytes. */
const MOST_BYTES = 2 ** 20;

export const carriesProgram = (hash: string): boolean => hash.startsWith(PREFIX);

export async function linkTo(program: Program): Promise<string> {
  const json = new Blob([JSON.stringify(program)]);
  if (json.size > MOST_BYTES) throw new RangeError("it is larger than 1 MB");
  const packed = await new Response(json.stream().pipeThrough(new CompressionStream("deflate"))).arrayBuffer();
  const text = toBase64(new Uint8Array(packed)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  return new URL(PREFIX + text, location.href).href;
}

export async function programIn(hash: string): Promise<Program> {
  const packed = fromBase64(hash.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, controller) {
      if ((size += chunk.length) > MOST_BYTES) throw new RangeError("it is larger than 1 MB");
      controller.enqueue(chunk);
    },
  });
  const json = new Blob([packed.slice()]).stream().pipeThrough(new DecompressionStream("deflate")).pipeThrough(bounded);
  return parseProgram(await new Response(json).text());
}
