-- Counts are decimal text: they outgrow SQLite's integers, so SQL never adds them.
-- A `problem` is a nqueens.v1.Problem message, and `spans` a nqueens.v1.Batch.

CREATE TABLE campaigns (
  id INTEGER PRIMARY KEY,
  request_id TEXT NOT NULL,
  problem BLOB NOT NULL,
  priority INTEGER NOT NULL,
  verify_percent REAL NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('running', 'paused', 'done', 'cancelled', 'failed')),
  sums TEXT NOT NULL,  -- Of each part's results, with spaces between.
  progress REAL NOT NULL,
  elapsed_seconds REAL NOT NULL,
  failure TEXT NOT NULL,
  confirmed INTEGER NOT NULL,
  disagreements INTEGER NOT NULL,
  taken_back INTEGER NOT NULL
) STRICT;

CREATE TABLE workers (
  id INTEGER PRIMARY KEY,
  name TEXT NOT NULL,
  device TEXT NOT NULL,
  build TEXT NOT NULL,
  confirmed INTEGER NOT NULL,
  quarantine TEXT NOT NULL,
  doubted_up_to INTEGER NOT NULL  -- Its unchecked results up to this id are yet to be taken back.
) STRICT;

-- One row for each accepted report. Those that are not taken back, and the subproblems that are no
-- checks, cover each part of a campaign exactly once.
CREATE TABLE results (
  id INTEGER PRIMARY KEY,
  campaign INTEGER NOT NULL REFERENCES campaigns,
  part INTEGER NOT NULL,
  lease INTEGER NOT NULL,
  sequence INTEGER NOT NULL,
  spans BLOB NOT NULL,
  count TEXT NOT NULL,
  worker INTEGER NOT NULL REFERENCES workers,
  kernel TEXT NOT NULL,
  seconds REAL NOT NULL,
  standing TEXT NOT NULL CHECK (standing IN ('unchecked', 'checking', 'confirmed', 'taken_back')),
  UNIQUE (lease, sequence)
) STRICT;

CREATE INDEX results_by_campaign ON results (campaign);
CREATE INDEX unchecked_results ON results (worker) WHERE standing = 'unchecked';

-- One row for each time that a result's work was counted again.
CREATE TABLE checks (
  lease INTEGER PRIMARY KEY,
  result INTEGER NOT NULL REFERENCES results,
  count TEXT NOT NULL,
  worker INTEGER NOT NULL REFERENCES workers,
  kernel TEXT NOT NULL,
  seconds REAL NOT NULL
) STRICT;

CREATE INDEX checks_by_result ON checks (result);

-- Work that is not done yet, many subproblems to a row. A leased row's id is its fencing token,
-- and AUTOINCREMENT remembers the highest id even after its row is gone.
CREATE TABLE subproblems (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  campaign INTEGER NOT NULL REFERENCES campaigns,
  part INTEGER NOT NULL,
  state TEXT NOT NULL CHECK (state IN ('pending', 'leased')),
  spans BLOB NOT NULL,
  failures INTEGER NOT NULL,  -- Leases of this work that ended badly, in a row.
  checked INTEGER REFERENCES results,  -- If it is a check: of what.
  reports INTEGER NOT NULL,
  count TEXT NOT NULL,  -- Of a check, so far.
  worker INTEGER REFERENCES workers,
  kernel TEXT NOT NULL,
  seconds REAL NOT NULL,
  CHECK ((state = 'leased') = (worker IS NOT NULL))
) STRICT;
