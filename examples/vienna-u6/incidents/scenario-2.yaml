# The study's scenario 2. The time, and that it is the southbound track, are assumed.
- kind: blockage
  between: [Philadelphiabrücke, Erlaaer Straße]
  tracks: one
  start: 2026-03-02 08:00
  duration: 30m
  cause: track
