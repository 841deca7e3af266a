// The text of one generated function. It is made of templates, numbered names and small integers, and nothing else.
import { interned } from "../../../sandbox/codegen.ts";

/** Lines. A nested block can be filled in later, and a function gives its line at the end. */
export type Block = (string | (() => string) | Block)[];

const LONGEST_INTERNED = 32;

export class Output {
  /** Where `line` writes. */
  block: Block = [];
  /** In characters, so far. */
  size = 0;
  variableCount = 0;
  readonly #table = new Map<unknown, string>();
  #labelCount = 0;

  line(text: string, block: Block = this.block): void {
    this.size += text.length;
    block.push(text);
  }

  /** Adds a block in this place. */
  nest(): Block {
    const block: Block = [];
    this.block.push(block);
    return block;
  }

  newVariable(): string {
    return `v${this.variableCount++}`;
  }

  newLabel(): string {
    return `L${this.#labelCount++}`;
  }

  /** A new variable that holds `expression`. */
  define(expression: string): string {
    const name = this.newVariable();
    this.line(`${name} = ${expression};`);
    return name;
  }

  /** The expression for a value that is known now. */
  refer(value: unknown): string {
    if (value === null || typeof value === "boolean") return String(value);
    // A Map would take -0 for 0.
    if (Object.is(value, -0)) return "(-0)";
    if (typeof value === "number" && (value | 0) === value) return value < 0 ? `(${value})` : String(value);
    let name = this.#table.get(value);
    if (name === undefined) {
      const isWord = typeof value === "string" && value.length <= LONGEST_INTERNED;
      this.#table.set(isWord ? interned(value) : value, name = `k${this.#table.size}`);
    }
    return name;
  }

  /** JavaScriptCore takes the point as a hint that the arithmetic around it is not on integers. */
  referToFloat(value: number): string {
    return this.refer(value).replace(/^\(?-?\d+/, "$&.0");
  }

  get table(): Record<string, unknown> {
    return Object.fromEntries([...this.#table].map(([value, name]) => [name, value]));
  }
}

export function textOf(block: Block): string {
  return block.map((line) => Array.isArray(line) ? textOf(line) : `${typeof line === "string" ? line : line()}\n`).join(
    "",
  );
}
