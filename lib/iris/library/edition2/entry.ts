// How edition 2's primitives are written down.
import type { Call } from "../../../sandbox/call.ts";
import { IrisError } from "../../../sandbox/errors.ts";
import { type Body, type Primitive, type Run, withArity } from "../../graph/primitive.ts";
import { internal } from "../../graph/structure.ts";
import { sketch } from "../../values/strict/show.ts";
import type { Value } from "../../values/value.ts";

/** One function of a namespace. Its type tells its arity. */
export type Member = Body & Pick<Primitive, "type" | "cost" | "doc" | "capability" | "prepare"> & {
  readonly example: NonNullable<Primitive["example"]>;
};

export function namespace(name: string, members: Readonly<Record<string, Member>>): Primitive[] {
  return Object.entries(members).map(([member, entry]) =>
    withArity({ ...entry, name: `${name}.${member}`, edition: 2 })
  );
}

/** One that only the lowering, or the body of another primitive, can name. */
export function helper(name: string, arity: number, body: Body | Run, type = "Any"): Primitive {
  return { ...internal(name, arity, typeof body === "function" ? { run: body } : body), type, edition: 2 };
}

/** Edition 2's own form of a primitive that edition 1 has too. It keeps the name and the opcode. */
export type Revision = Body & Partial<Pick<Primitive, "type" | "doc" | "cost" | "maxArity">>;

/** An error that a guest is meant to catch, such as text that does not parse. */
export const failure = (message: string): IrisError => new IrisError("Failure", message);

/** Makes the TypeErrors of an operator name the fields that its operands came from, which the node's note lists. */
export function namingFields(run: (call: Call, a: Value, b: Value) => Value): Body {
  return {
    bind({ node: { note } }) {
      if (note === undefined) return { run };
      return {
        run(call, a, b) {
          try {
            return run(call, a, b);
          } catch (error) {
            if (error instanceof IrisError && error.code === "TypeError") error.message += fieldsText(note, [a, b]);
            throw error;
          }
        },
      };
    },
  };
}

function fieldsText(note: string, operands: readonly Value[]): string {
  const named = note.split("\n").flatMap((field, index) =>
    field === "" ? [] : `\`${field}\` is ${sketch(operands[index] ?? null, 1)}`
  );
  return ` (${named.join(", and ")})`;
}
