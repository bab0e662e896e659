-- Format 4: cells may differ in length, and a river's results are not those of the last release.
-- A study that is half done must not join runs of both, so every job that has not ended starts
-- afresh. It keeps its layout (kind 1), which a job has from its submission.

DELETE FROM chunks
WHERE kind > 1 AND job IN (SELECT number FROM jobs WHERE status IN ('queued', 'running'));

UPDATE jobs SET progress = 0, simulated_time = 0 WHERE status IN ('queued', 'running');
