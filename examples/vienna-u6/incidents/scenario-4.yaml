# The study's scenario 4. The time, and that it is the southbound track, are assumed.
# Its blockage is named Alser Straße to Thaliastraße, but trains regain their own track just after Josefstädter Straße.
# That crossover is at the station here, so this closes the track that they go round.
- kind: blockage
  between: [Michelbeuern, Josefstädter Straße]
  tracks: one
  start: 2026-03-02 08:00
  duration: 30m
  cause: track
