# The study's scenario 3. The time, and that it is the southbound track, are assumed.
- kind: blockage
  between: [Nußdorfer Straße, Michelbeuern]
  tracks: one
  start: 2026-03-02 08:00
  duration: 30m
  cause: track
