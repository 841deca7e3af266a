import type { Call } from "../../sandbox/call.ts";
import type { Edition } from "../syntax/tree.ts";
import type { Shape, Signature } from "../values/shape.ts";
import type { Callable, Value } from "../values/value.ts";
import type { Primitive } from "./primitive.ts";

/** Names a value in messages. A number stands for that argument. */
export type ValueLabel = string | number;

export interface ExportRules {
  /** Gives each float as a HostFloat. */
  readonly marksFloats?: boolean;
  /** For edition 2's JSON text: a Decimal stays one, and a record is a Map, which keeps keys such as "7" in place. */
  readonly isExact?: boolean;
  /** Makes a host function of a guest one. Without it, functions cannot leave. */
  readonly callable?: (callable: Callable, shape: Shape | undefined) => unknown;
}

/** Converts some parts of one value. Its errors do not say where in that value they are. */
export interface PartImporter {
  convertPart(input: unknown, shape: Shape | undefined, depth: number): Value;
  /** Deep parts are incomplete until this. */
  finish(): void;
}

/** Converts some parts of one value on its way out. */
export interface PartExporter {
  convertPart(value: Value, shape: Shape | undefined, depth: number): unknown;
  /** Deep parts are incomplete until this. */
  finish(): void;
}

/** How an edition's values cross to and from the host. */
export interface Boundary {
  readonly fromHost: (call: Call, input: unknown, shape: Shape | undefined, label: ValueLabel) => Value;
  readonly importerOf: (call: Call, root: object) => PartImporter;
  readonly toHost: (call: Call, value: Value, shape: Shape | undefined, rules?: ExportRules) => unknown;
  readonly exporterOf: (call: Call) => PartExporter;
  /** As `iris run` prints a result. */
  readonly display: (call: Call, value: Value, shape: Shape | undefined) => string;
}

interface Language {
  readonly edition: Edition;
  readonly boundary: Boundary;
  /** What `val name : Type` stands for. */
  readonly hostFunction: (name: string, arity: number, signature?: Signature) => Primitive;
  /** Edition 1's table, in which the primitives that it shares are written. */
  readonly base?: PrimitiveTable;
  /** Primitives that the stages may still require, but that no name resolves to. */
  readonly hidden?: readonly Primitive[];
  /** More that the bodies of its primitives can name. */
  readonly intrinsics?: readonly Primitive[];
  readonly namespaces?: Readonly<Record<string, () => Promise<readonly Primitive[]>>>;
  /** What to write for a name that it lacks. */
  readonly remedyFor?: (name: string) => string | undefined;
}

/** The primitives of one edition. The stages are handed it, since most primitives are written in layers above. */
export class PrimitiveTable {
  readonly edition: Edition;
  readonly boundary: Boundary;
  readonly hostFunction: Language["hostFunction"];
  readonly intrinsics: readonly Primitive[];
  readonly #language: Language;
  readonly #names = new Map<string, Primitive>();
  readonly #internal = new Map<string, Primitive>();
  readonly #opcodes = new Map<number, Primitive>();
  readonly #effectTags = new Map<number, Primitive>();
  /** The functions of the namespaces that have been loaded. */
  readonly #members = new Map<string, Primitive>();
  readonly #namespaces = new Map<string, readonly Primitive[]>();

  /** `all` leaves out the namespaces. */
  constructor(readonly all: readonly Primitive[], language: Language) {
    this.#language = language;
    this.edition = language.edition;
    this.boundary = language.boundary;
    this.hostFunction = language.hostFunction;
    this.intrinsics = language.intrinsics ?? [];
    for (const primitive of language.hidden ?? []) this.#add(primitive, true);
    for (const primitive of all) this.#add(primitive, primitive.internal === true);
  }

  #add(primitive: Primitive, isInternal: boolean): void {
    (isInternal ? this.#internal : this.#names).set(primitive.name, primitive);
    for (const alias of primitive.aliases ?? []) this.#names.set(alias, primitive);
    if (primitive.opcode !== undefined) this.#opcodes.set(primitive.opcode, primitive);
    if (primitive.effectTag !== undefined) this.#effectTags.set(primitive.effectTag, primitive);
  }

  /** Those that source can write, apart from the namespaces. */
  names(): Iterable<string> {
    return this.#names.keys();
  }

  /** `List.map` is found once its namespace has been loaded. */
  named(name: string): Primitive | undefined {
    return this.#names.get(name) ?? this.#members.get(name);
  }

  /** One that a stage relies on, whether or not source can name it. */
  required(name: string): Primitive {
    return this.named(name) ?? this.#internal.get(name)!;
  }

  withOpcode(opcode: number): Primitive | undefined {
    return this.#opcodes.get(opcode);
  }

  withEffectTag(tag: number): Primitive | undefined {
    return this.#effectTags.get(tag);
  }

  /** Edition 1's. */
  get base(): PrimitiveTable {
    return this.#language.base ?? this;
  }

  remedyFor(name: string): string | undefined {
    return this.#language.remedyFor?.(name);
  }

  namespaceNames(): string[] {
    return Object.keys(this.#language.namespaces ?? {});
  }

  hasNamespace(name: string): boolean {
    return this.#language.namespaces !== undefined && Object.hasOwn(this.#language.namespaces, name);
  }

  /** The functions of a namespace that has been loaded. */
  namespace(name: string): readonly Primitive[] {
    return this.#namespaces.get(name) ?? [];
  }

  /** Their names, without the namespace's. */
  membersOf(name: string): string[] {
    return this.namespace(name).map((member) => member.name.slice(name.length + 1));
  }

  /** Ignores a name that is no namespace's. */
  async loadNamespaces(names: Iterable<string> = this.namespaceNames()): Promise<void> {
    for (const name of names) {
      if (!this.hasNamespace(name) || this.#namespaces.has(name)) continue;
      const members = await this.#language.namespaces![name]();
      this.#namespaces.set(name, members);
      for (const member of members) this.#members.set(member.name, member);
    }
  }
}
