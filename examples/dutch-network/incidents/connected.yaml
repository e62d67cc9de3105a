# Two blockages cut IC1900, which can shuttle from Helmond to Horst-Sevenum between them.
# The times are the thesis's; the places, the date and the causes are made up.
- kind: blockage
  between: [Helmond 't Hout, Helmond]
  tracks: all
  start: 2026-03-02 08:06
  duration: 2h
  cause: signalling
- kind: blockage
  between: [Horst-Sevenum, Blerick]
  tracks: all
  start: 2026-03-02 08:12
  duration: 2h4m
  cause: power
