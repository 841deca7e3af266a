// What `assert_throws` takes for the error that a test is waiting for.
import type { IrisError } from "../../../sandbox/errors.ts";
import { messageForGuest } from "../../../sandbox/host.ts";
import type { Module } from "../../syntax/tree.ts";
import { forEachNode } from "../../syntax/walk.ts";

export const ASSERT_THROWS = "assert_throws";

export const MISSING_HOST_FUNCTION: RegExp = /^(the host offers no function `(\w+)`).*/s;

/**
 * It catches what `try` does. A denial and a recursion that is too deep count only when the test asks for their code.
 * After any other limit the test cannot go on, and a missing mock is a fault of the test.
 */
export function isCatchable(error: IrisError, wanted: string): boolean {
  if (messageForGuest(error) !== undefined) return true;
  if (error.code !== wanted) return false;
  return wanted === "RecursionLimit" || (wanted === "PermissionDenied" && !MISSING_HOST_FUNCTION.test(error.message));
}

export const isWanted = ({ code, message }: IrisError, wanted: string): boolean =>
  code === wanted || message.includes(wanted);

/** A function without `rec` can call itself only while its name means nothing else, so such a module gets no helper. */
export function definesAssertThrows({ items }: Module): boolean {
  let found = false;
  forEachNode(items, (node) => {
    if ("definitions" in node) found ||= node.definitions.some(({ name }) => name.text === ASSERT_THROWS);
  });
  return found;
}
