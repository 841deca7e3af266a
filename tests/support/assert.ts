// The one place that imports an assertion library. The names are those of @std/assert.
import strict from "node:assert/strict";

export const assert: (condition: unknown, message?: string) => asserts condition = strict.ok;
export const assertEquals = strict.deepEqual;
export const assertNotEquals = strict.notDeepEqual;
export const assertStrictEquals = strict.equal;
export const assertMatch = strict.match;

export function assertStringIncludes(actual, expected) {
  strict.ok(actual.includes(expected), `expected ${JSON.stringify(actual)} to include ${JSON.stringify(expected)}`);
}

export function assertAlmostEquals(actual, expected, tolerance = 1e-7) {
  strict.ok(Math.abs(actual - expected) <= tolerance, `expected ${actual} to be within ${tolerance} of ${expected}`);
}

function checked(error, ErrorClass, includes) {
  if (ErrorClass && !(error instanceof ErrorClass)) throw error;
  if (includes) assertStringIncludes(error.message, includes);
  return error;
}

export function assertThrows(action, ErrorClass?, includes?) {
  try {
    action();
  } catch (error) {
    return checked(error, ErrorClass, includes);
  }
  strict.fail("expected an error, but none was thrown");
}

export async function assertRejects(action, ErrorClass?, includes?) {
  try {
    await action();
  } catch (error) {
    return checked(error, ErrorClass, includes);
  }
  strict.fail("expected a rejection, but the action succeeded");
}
