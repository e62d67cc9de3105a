# The inner track loses power, and the outer one beside it can feed only one train. The date is made up.
- kind: blockage
  between: [Changchunjie, Fuxingmen]
  tracks: one
  start: 2026-03-02 09:30
  duration: 30m
  cause: power
- kind: one-at-a-time
  between: [Fuxingmen, Changchunjie]
  tracks: one
  start: 2026-03-02 09:30
  duration: 30m
  cause: power
