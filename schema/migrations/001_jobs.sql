-- Format 1. A migration never changes once it is released: add the next file instead.
-- Times are milliseconds since 1970.

CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT, -- the order of submission; never used twice
    id TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    labels TEXT NOT NULL,                     -- a JSON object
    status TEXT NOT NULL,                     -- queued, running, succeeded, failed or cancelled
    progress REAL NOT NULL DEFAULT 0,
    simulated_time REAL NOT NULL DEFAULT 0,
    created_at INTEGER NOT NULL,
    started_at INTEGER,
    finished_at INTEGER,
    error TEXT,                               -- a JSON object
    idempotency_key TEXT
) STRICT;

CREATE INDEX jobs_by_status ON jobs (status, number);
CREATE UNIQUE INDEX jobs_by_key ON jobs (idempotency_key) WHERE idempotency_key IS NOT NULL;

-- As submitted. Apart from jobs, so that polling never reads past one.
CREATE TABLE scenarios (
    job INTEGER PRIMARY KEY REFERENCES jobs ON DELETE CASCADE,
    text BLOB NOT NULL
) STRICT;

CREATE TABLE labels (
    label TEXT NOT NULL,                      -- key:value
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    PRIMARY KEY (label, job)
) STRICT, WITHOUT ROWID;

CREATE INDEX labels_by_job ON labels (job);

-- Results: schema/results/chunk.h gives their contents, and server/store/packing.h their compression.
CREATE TABLE chunks (
    job INTEGER NOT NULL REFERENCES jobs ON DELETE CASCADE,
    kind INTEGER NOT NULL,
    series INTEGER NOT NULL,
    position INTEGER NOT NULL,
    data BLOB NOT NULL,
    UNIQUE (job, kind, series, position)
) STRICT;
