# Both tracks are closed for half an hour in the morning peak. The incident is made up.
- kind: blockage
  between: [Michelbeuern, Westbahnhof]
  tracks: all
  start: 2026-03-02 08:00
  duration: 30m
  cause: signalling
