import { createRuntime, IrisError } from "../../mod.ts";

const PATIENT = { timeMs: 120_000 };

/** The value and usage of a run, or the code and message of its error. */
export function outcomeOf(pending) {
  return pending.catch((error) => {
    if (error instanceof IrisError) return { code: error.code, message: error.message };
    throw error;
  });
}

export async function record(source, options = {}, args = []) {
  await using runtime = createRuntime({ limits: PATIENT, ...options });
  let log = "";
  const outcome = await outcomeOf((await runtime.load(source)).run("main", args, { record: (line) => log += line }));
  return { log, outcome };
}

const refuseOutput = () => {
  throw new Error("a replay wrote to the console");
};

/** Runs with no grants and no host functions. */
export async function replay(source, log, options = {}, args = []) {
  await using runtime = createRuntime({
    limits: PATIENT,
    io: { stdout: refuseOutput, stderr: refuseOutput },
    ...options,
  });
  return await outcomeOf((await runtime.load(source)).run("main", args, { replay: log }));
}
