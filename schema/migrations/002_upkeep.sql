-- Format 2: what keeps a busy daemon fair, and its store bounded.

ALTER TABLE jobs ADD COLUMN crashes INTEGER NOT NULL DEFAULT 0;  -- of the daemon, while it ran
ALTER TABLE jobs ADD COLUMN short INTEGER NOT NULL DEFAULT 0;    -- 1 if it may pass long jobs

CREATE INDEX short_jobs_waiting ON jobs (number) WHERE short = 1 AND status = 'queued';
CREATE INDEX jobs_by_end ON jobs (finished_at) WHERE finished_at IS NOT NULL;

-- So that neither a submission nor a look at the metrics has to count.
CREATE TABLE tallies (status TEXT PRIMARY KEY, jobs INTEGER NOT NULL) STRICT, WITHOUT ROWID;

INSERT INTO tallies
SELECT column1, (SELECT count(*) FROM jobs WHERE status = column1)
FROM (VALUES ('queued'), ('running'), ('succeeded'), ('failed'), ('cancelled'));

CREATE TRIGGER tally_insert AFTER INSERT ON jobs BEGIN
    UPDATE tallies SET jobs = jobs + 1 WHERE status = new.status;
END;

CREATE TRIGGER tally_delete AFTER DELETE ON jobs BEGIN
    UPDATE tallies SET jobs = jobs - 1 WHERE status = old.status;
END;

CREATE TRIGGER tally_update AFTER UPDATE OF status ON jobs WHEN new.status != old.status BEGIN
    UPDATE tallies SET jobs = jobs - 1 WHERE status = old.status;
    UPDATE tallies SET jobs = jobs + 1 WHERE status = new.status;
END;
