-- What a report needs. Older rows have zeros and empty texts, which mean unknown.
ALTER TABLE workers ADD COLUMN model TEXT NOT NULL DEFAULT '';
ALTER TABLE workers ADD COLUMN threads INTEGER NOT NULL DEFAULT 0;

-- `ended_at` is in seconds since 1970. An imported result, or check, has a `lease` below zero.
ALTER TABLE results ADD COLUMN ended_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE results ADD COLUMN cpu_seconds REAL NOT NULL DEFAULT 0;
ALTER TABLE results ADD COLUMN card_seconds REAL NOT NULL DEFAULT 0;
ALTER TABLE results ADD COLUMN shard BLOB NOT NULL DEFAULT x'';  -- A nqueens.v1.Shard.

ALTER TABLE checks ADD COLUMN ended_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE checks ADD COLUMN cpu_seconds REAL NOT NULL DEFAULT 0;
ALTER TABLE checks ADD COLUMN card_seconds REAL NOT NULL DEFAULT 0;

ALTER TABLE subproblems ADD COLUMN ended_at INTEGER NOT NULL DEFAULT 0;
ALTER TABLE subproblems ADD COLUMN cpu_seconds REAL NOT NULL DEFAULT 0;
ALTER TABLE subproblems ADD COLUMN card_seconds REAL NOT NULL DEFAULT 0;
