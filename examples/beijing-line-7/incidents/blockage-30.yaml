# The study's blockage of 30 minutes. The date and the cause are made up.
- kind: blockage
  between: [Hufangqiao, Zhushikou]
  tracks: all
  start: 2026-03-02 10:33
  duration: 30m
  cause: signalling
