-- As released. Every later version must open it, so never change this file.
PRAGMA application_id = 1936487265;
PRAGMA user_version = 1;
CREATE TABLE runs (
    key TEXT PRIMARY KEY, version TEXT NOT NULL, term TEXT NOT NULL, instance TEXT NOT NULL, settings TEXT NOT NULL,
    outcome TEXT NOT NULL, solution BLOB, elapsed REAL NOT NULL
);
INSERT INTO runs VALUES (
    'k', '0.2.0', 'DFS(1,1)', 'autumn',
    '{"clock": "wall", "generator": "random", "seed": 1, "time_limit": 1.0, "workers": 1}',
    '{"status": "feasible", "objective": [2, 4.5], "bound": [3, 5.0], "score": 14.6, "seconds": 1.0,
      "stop_reason": "time", "nodes": 9, "backtracks": 4, "restarts": 0, "iterations": 0, "solutions": null,
      "error": "", "trace": [[0.25, [2, 4.5]]]}',
    X'6f6b', 1.5
);
