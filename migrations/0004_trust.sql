-- A nqueens.v1.Subtotals message.
ALTER TABLE results ADD COLUMN subtotals BLOB NOT NULL DEFAULT x'';
CREATE INDEX confirmed_results ON results (worker) WHERE standing = 'confirmed';

-- What all processes that use one device have in common; empty if the worker did not say.
ALTER TABLE workers ADD COLUMN hardware TEXT NOT NULL DEFAULT '';

-- Results are being checked because their sum does not hold: 1 of the coordinator's own accord, 2 by
-- an operator's order.
ALTER TABLE campaigns ADD COLUMN repair INTEGER NOT NULL DEFAULT 0 CHECK (repair BETWEEN 0 AND 2);
