"""The file format, as the list of steps that build it. A released step never changes: add another.

Times ending in `_s` are on the clock of their recording's samples.
"""

APPLICATION_ID = 0x4C494D42  # "LIMB"

_FORMAT_1 = """
CREATE TABLE settings (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE patients (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL,
    name TEXT NOT NULL,
    birth_date TEXT,
    notes TEXT NOT NULL
);
CREATE TABLE visits (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    patient_id INTEGER NOT NULL REFERENCES patients ON DELETE CASCADE,
    started TEXT NOT NULL,
    choice TEXT NOT NULL
);
CREATE TABLE setups (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    visit_id INTEGER NOT NULL REFERENCES visits ON DELETE CASCADE,
    method TEXT NOT NULL,
    mounting TEXT NOT NULL,
    use_magnetometer INTEGER NOT NULL,
    warnings TEXT NOT NULL DEFAULT '[]',
    calibration TEXT,
    overrides TEXT NOT NULL DEFAULT '[]'
);
CREATE TABLE recordings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    setup_id INTEGER NOT NULL REFERENCES setups ON DELETE CASCADE
);
CREATE TABLE streams (
    id INTEGER PRIMARY KEY,
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    segment TEXT NOT NULL,
    first_s REAL NOT NULL,
    last_s REAL NOT NULL,
    UNIQUE (recording_id, segment)
);
CREATE TABLE chunks (
    id INTEGER PRIMARY KEY,
    stream_id INTEGER NOT NULL REFERENCES streams ON DELETE CASCADE,
    first_s REAL NOT NULL,
    channels TEXT NOT NULL,
    crc INTEGER NOT NULL,
    data BLOB NOT NULL
);
CREATE TABLE steps (
    id INTEGER PRIMARY KEY,
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    name TEXT NOT NULL,
    from_s REAL,
    to_s REAL,
    side TEXT,
    held_deg TEXT NOT NULL,
    accepted_despite TEXT NOT NULL
);
CREATE TABLE rezeros (
    id INTEGER PRIMARY KEY,
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    from_s REAL,
    to_s REAL
);
CREATE TABLE trials (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    name TEXT NOT NULL,
    kind TEXT NOT NULL,
    state TEXT NOT NULL CHECK (state IN ('recording', 'recovered', 'done')),
    from_s REAL,
    to_s REAL,
    trim_from_s REAL,
    trim_to_s REAL
);
CREATE TABLE marks (
    id INTEGER PRIMARY KEY,
    trial_id INTEGER NOT NULL REFERENCES trials ON DELETE CASCADE,
    time_s REAL NOT NULL,
    text TEXT NOT NULL
);
CREATE INDEX visits_by_patient ON visits (patient_id);
CREATE INDEX setups_by_visit ON setups (visit_id);
CREATE INDEX recordings_by_setup ON recordings (setup_id);
CREATE INDEX chunks_by_stream ON chunks (stream_id, first_s, crc);
CREATE INDEX steps_by_recording ON steps (recording_id);
CREATE INDEX trials_by_recording ON trials (recording_id);
CREATE INDEX marks_by_trial ON marks (trial_id);
"""

MIGRATIONS = [_FORMAT_1]
"""Step k turns format k into format k + 1; an empty file is format 0."""

TEXT_TABLES = ("patients", "visits", "setups", "trials", "marks")
"""Those that can hold words about a patient."""
