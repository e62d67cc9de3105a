# The single line is closed for an hour. The incident is made up.
- kind: blockage
  between: [Reuver, Swalmen]
  tracks: all
  start: 2026-03-02 08:00
  duration: 1h
  cause: track
