# The thesis's blockage from 07:57 to 09:00. The date and the cause are made up.
- kind: blockage
  between: [Heeze, Maarheeze]
  tracks: all
  start: 2026-03-02 07:57
  duration: 63m
  cause: signalling
