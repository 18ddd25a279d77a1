-- Counts are decimal text: they outgrow SQLite's integers, so SQL never adds them.
-- A `problem` is a nqueens.v1.Problem message, and `spans` a nqueens.v1.Batch.

CREATE TABLE campaigns (
  id INTEGER PRIMARY KEY,
  request_id TEXT NOT NULL,
  problem BLOB NOT NULL,
  priority INTEGER NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('running', 'paused', 'done', 'cancelled', 'failed')),
  count TEXT NOT NULL,
  progress REAL NOT NULL,
  elapsed_seconds REAL NOT NULL,
  failure TEXT NOT NULL
) STRICT;

CREATE TABLE workers (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  device TEXT NOT NULL,
  build TEXT NOT NULL
) STRICT;

-- Work that is not done yet, many subproblems to a row. A leased row's id is its fencing token,
-- and AUTOINCREMENT remembers the highest id even after its row is gone.
CREATE TABLE subproblems (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  campaign INTEGER NOT NULL REFERENCES campaigns,
  state TEXT NOT NULL CHECK (state IN ('pending', 'leased')),
  spans BLOB NOT NULL,
  worker INTEGER REFERENCES workers,
  kernel TEXT NOT NULL,
  reports INTEGER NOT NULL,
  CHECK ((state = 'leased') = (worker IS NOT NULL))
) STRICT;

-- One row for each accepted report. With `subproblems`, these cover a campaign exactly once.
CREATE TABLE results (
  id INTEGER PRIMARY KEY,
  campaign INTEGER NOT NULL REFERENCES campaigns,
  lease INTEGER NOT NULL,
  sequence INTEGER NOT NULL,
  spans BLOB NOT NULL,
  count TEXT NOT NULL,
  worker INTEGER NOT NULL REFERENCES workers,
  kernel TEXT NOT NULL,
  seconds REAL NOT NULL,
  UNIQUE (lease, sequence)
) STRICT;
