export const reader: string = String
  .raw`-- Computations that read a shared environment. A reader is a function of that environment.

-- The reader that always gives x.
let reader_return x : a -> e -> a = \_ -> x

-- The reader that gives the environment itself.
let reader_ask env : e -> e = env

-- Applies f to what a reader gives.
let reader_map r f : (e -> a) -> (a -> b) -> e -> b = \env -> f (r env)

-- Passes what a reader gives to f, and runs the reader that comes back in the same environment.
let reader_bind r f : (e -> a) -> (a -> e -> b) -> e -> b = \env -> f (r env) env

-- Runs a reader in a changed environment.
let reader_local r change : (e -> a) -> (d -> e) -> d -> a = \env -> r (change env)

-- Runs a reader.
let reader_run r env : (e -> a) -> e -> a = r env
`;

export const writer: string = String.raw`-- Values with a log. A writer is a pair of a value and a list of entries.

-- A value with an empty log.
let writer_return x : a -> (a, List<w>) = (x, list_take () 0)

-- Logs one entry, with the value 0.
let writer_tell entry : w -> (Int, List<w>) = (0, (entry,))

-- Passes the value to the next step, and joins the two logs.
let writer_bind w f : (a, List<w>) -> (a -> (b, List<w>)) -> (b, List<w>) =
  let next = f w.0 in
  let log = next.1 in
  let _ = tuple_len log in
  (next.0, list_concat w.1 log)

-- Applies f to the value.
let writer_map w f : (a, List<w>) -> (a -> b) -> (b, List<w>) = (f w.0, w.1)

-- The value.
let writer_value w : (a, List<w>) -> a = w.0

-- The log.
let writer_log w : (a, List<w>) -> List<w> = w.1
`;
