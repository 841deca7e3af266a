import type { Signature } from "../values/shape.ts";
import type { Primitive } from "./primitive.ts";

/** What `val name : Type` stands for. */
type HostFunctionMaker = (name: string, arity: number, signature?: Signature) => Primitive;

/** The primitives that code can use. The stages are handed it, since most primitives are written in layers above. */
export class PrimitiveTable {
  readonly #names = new Map<string, Primitive>();
  readonly #internal = new Map<string, Primitive>();
  readonly #opcodes = new Map<number, Primitive>();
  readonly #effectTags = new Map<number, Primitive>();

  constructor(readonly all: readonly Primitive[], readonly hostFunction: HostFunctionMaker) {
    for (const primitive of all) {
      (primitive.internal ? this.#internal : this.#names).set(primitive.name, primitive);
      for (const alias of primitive.aliases ?? []) this.#names.set(alias, primitive);
      if (primitive.opcode !== undefined) this.#opcodes.set(primitive.opcode, primitive);
      if (primitive.effectTag !== undefined) this.#effectTags.set(primitive.effectTag, primitive);
    }
  }

  /** Those that source can write. */
  names(): Iterable<string> {
    return this.#names.keys();
  }

  named(name: string): Primitive | undefined {
    return this.#names.get(name);
  }

  /** One that a stage relies on, whether or not source can name it. */
  required(name: string): Primitive {
    return this.#names.get(name) ?? this.#internal.get(name)!;
  }

  withOpcode(opcode: number): Primitive | undefined {
    return this.#opcodes.get(opcode);
  }

  withEffectTag(tag: number): Primitive | undefined {
    return this.#effectTags.get(tag);
  }
}
