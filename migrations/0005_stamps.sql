-- One row, which each commit changes first. So a journal starts with this table's page, which ends
-- with the last two columns, and they tell which file the journal belongs to.
CREATE TABLE stamp (
  is_open INTEGER NOT NULL,  -- Still set after a crash.
  previous BLOB NOT NULL,
  latest BLOB NOT NULL
) STRICT;

INSERT INTO stamp VALUES (0, randomblob(16), randomblob(16));

-- Tells a campaign from another that is given its id after a restore. Empty in older ones.
ALTER TABLE campaigns ADD COLUMN uid TEXT NOT NULL DEFAULT '';

-- Ledgers have `public_name` and `machine`, and never `name`, `hardware` or `host`. A coordinator
-- fills them in for older workers.
ALTER TABLE workers ADD COLUMN public_name TEXT NOT NULL DEFAULT '';
ALTER TABLE workers ADD COLUMN machine TEXT NOT NULL DEFAULT '';
ALTER TABLE workers ADD COLUMN host TEXT NOT NULL DEFAULT '';

CREATE INDEX checks_by_worker ON checks (worker);
