-- Format 3: jobs of several runs, for ensembles and grid checks.

ALTER TABLE jobs ADD COLUMN runs INTEGER NOT NULL DEFAULT 1;
ALTER TABLE jobs ADD COLUMN members INTEGER NOT NULL DEFAULT 0;

-- The members' values (kind 9) are needed only until the job ends, however it does.
CREATE TRIGGER drop_values AFTER UPDATE OF finished_at ON jobs
WHEN new.members > 0 AND new.finished_at IS NOT NULL BEGIN
    DELETE FROM chunks WHERE job = new.number AND kind = 9;
END;
