import { httpServer, until } from "../effects/support.ts";

/** Answers each request with its own headers, url and body, and exits with 7 after /stop. */
export const SERVER = `
  on serve 8: @1 = httplsn(@0); @2 = register(@1, {1}); stdoutp({"listening: "}); stdoutp(@2); stdoutp({"\\n"})
  on __conn:
    @1 = register(@0, {0}); @2 = register(@0, {2}); @3 = catstr(@1, {" "}); @3 = catstr(@3, @2)
    copytof(@0, {0}, {201}); copytov(@0, {2}, @3)
    @4 = httpsend(@0); @4 = getR(@4); @5 = httpsend(@0); @5 = getErr(@5, {"none"})
    stdoutp({"sent: "}); stdoutp(@4); stdoutp({", again: "}); stdoutp(@5); stdoutp({"\\n"})
    @6 = eqstr(@1, {"/stop"}); condfn(@6, stop)
  fn stop: exitop({7})`;

export async function freePort() {
  using server = await httpServer(() => {});
  return server.port;
}

/** Tries again until the guest is listening. */
export async function fetchWhenUp(port, path, options?) {
  let response;
  await until(async () => response = await fetch(`http://127.0.0.1:${port}${path}`, options).catch(() => undefined));
  return response;
}
