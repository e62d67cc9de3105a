# A ring in the south-east of the Netherlands, rebuilt from a published thesis. README.md says which figures are
# published and which are assumed.
format: 1
timetable: gtfs

rules:
  headway: 3m
  opposingHeadway: 3m
  platformMargin: 3m
  leastDwell: 30s
  turnTime: 5m
  emptyingTime: 90s
  runSupplement: 7%
  waitBetweenStations: false # a run may take two thirds longer than timetabled, and no more
  runExtension: 0s
  runExtensionShare: 67%
  earlyAllowance: 0s
  leadTime: 60s

# A type for each line, since a train that turns may only take over a trip of its own line.
vehicles:
  - { id: IC800, capacity: 800, routes: [IC800], acceleration: 62s, braking: 34s }
  - { id: IC1900, capacity: 800, routes: [IC1900], acceleration: 62s, braking: 34s }
  - { id: IC3500, capacity: 800, routes: [IC3500], acceleration: 62s, braking: 34s }
  - { id: SPR6400, capacity: 350, routes: [SPR6400], acceleration: 39s, braking: 28s }
  - { id: SPR9600, capacity: 350, routes: [SPR9600], acceleration: 39s, braking: 28s }
  - { id: SPR32200, capacity: 350, routes: [SPR32200], acceleration: 74s, braking: 26s }

# In the thesis's upstream order. Odd platforms and tracks lead upstream, and even ones downstream.
places:
  - id: Rm
    name: Roermond
    stops: [Rm]
    position: [51.1930, 5.9945]
    turning: true
    crossover: true
    stabling: 4
    platforms:
      - { id: Rm/1, stop: Rm, in: [Sm-Rm/1], out: [Rm-Wt/1] }
      - { id: Rm/2, stop: Rm, in: [Rm-Wt/2], out: [Sm-Rm/1] }
      - { id: Rm/3, stop: Rm, in: [Sm-Rm/1], out: [Rm-Wt/1] }
      - { id: Rm/4, stop: Rm, in: [Rm-Wt/2], out: [Sm-Rm/1] }
  - id: Wt
    name: Weert
    stops: [Wt]
    position: [51.2487, 5.7035]
    turning: { platforms: [Wt/1, Wt/2] }
    crossover: true
    stabling: 2
    platforms:
      - { id: Wt/1, stop: Wt, in: [Rm-Wt/1], out: [Wt-Mz/1] }
      - { id: Wt/2, stop: Wt, in: [Wt-Mz/2], out: [Rm-Wt/2] }
      - { id: Wt/3, through: true, in: [Rm-Wt/1], out: [Wt-Mz/1] }
      - { id: Wt/4, through: true, in: [Wt-Mz/2], out: [Rm-Wt/2] }
  - id: Mz
    name: Maarheeze
    stops: [Mz]
    position: [51.3037, 5.6300]
    turning: { from: [Hze] } # downstream trains only
    crossover: true
    platforms:
      - { id: Mz/1, stop: Mz, in: [Wt-Mz/1], out: [Mz-Hze/1] }
      - { id: Mz/2, stop: Mz, in: [Mz-Hze/2], out: [Wt-Mz/2] }
  - id: Hze
    name: Heeze
    stops: [Hze]
    position: [51.3850, 5.5695]
    platforms:
      - { id: Hze/1, stop: Hze, in: [Mz-Hze/1], out: [Hze-Gp/1] }
      - { id: Hze/2, stop: Hze, in: [Hze-Gp/2], out: [Mz-Hze/2] }
  - id: Gp
    name: Geldrop
    stops: [Gp]
    position: [51.4197, 5.5505]
    turning: { from: [Ehv] } # downstream trains only
    crossover: true
    platforms:
      - { id: Gp/1, stop: Gp, in: [Hze-Gp/1], out: [Gp-Ehv/1] }
      - { id: Gp/2, stop: Gp, in: [Gp-Ehv/2], out: [Hze-Gp/2] }
  - id: Ehv
    name: Eindhoven
    stops: [Ehv]
    position: [51.4433, 5.4814]
    turning: true
    crossover: true
    stabling: 8
    platforms:
      - { id: Ehv/1, stop: Ehv, in: [Gp-Ehv/1], out: [Ehv-Hmbv/1] }
      - { id: Ehv/2, stop: Ehv, in: [Ehv-Hmbv/2], out: [Gp-Ehv/2] }
      - { id: Ehv/3, stop: Ehv, in: [Gp-Ehv/1], out: [Ehv-Hmbv/1] }
      - { id: Ehv/4, stop: Ehv, in: [Ehv-Hmbv/2], out: [Gp-Ehv/2] }
  - id: Hmbv
    name: Helmond Brandevoort
    stops: [Hmbv]
    position: [51.4622, 5.6075]
    platforms:
      - { id: Hmbv/1, stop: Hmbv, in: [Ehv-Hmbv/1], out: [Hmbv-Hmh/1] }
      - { id: Hmbv/2, stop: Hmbv, in: [Hmbv-Hmh/2], out: [Ehv-Hmbv/2] }
  - id: Hmh
    name: Helmond 't Hout
    stops: [Hmh]
    position: [51.4681, 5.6310]
    platforms:
      - { id: Hmh/1, stop: Hmh, in: [Hmbv-Hmh/1], out: [Hmh-Hm/1] }
      - { id: Hmh/2, stop: Hmh, in: [Hmh-Hm/2], out: [Hmbv-Hmh/2] }
  - id: Hm
    name: Helmond
    stops: [Hm]
    position: [51.4755, 5.6620]
    turning: true
    crossover: true
    platforms:
      - { id: Hm/1, stop: Hm, in: [Hmh-Hm/1], out: [Hm-Hmbh/1] }
      - { id: Hm/2, stop: Hm, in: [Hm-Hmbh/2], out: [Hmh-Hm/2] }
  - id: Hmbh
    name: Helmond Brouwhuis
    stops: [Hmbh]
    position: [51.4703, 5.7025]
    platforms:
      - { id: Hmbh/1, stop: Hmbh, in: [Hm-Hmbh/1], out: [Hmbh-Dn/1] }
      - { id: Hmbh/2, stop: Hmbh, in: [Hmbh-Dn/2], out: [Hm-Hmbh/2] }
  - id: Dn
    name: Deurne
    stops: [Dn]
    position: [51.4560, 5.7890]
    turning: true
    crossover: true
    stabling: 2
    platforms:
      - { id: Dn/1, stop: Dn, in: [Hmbh-Dn/1], out: [Dn-Hrt/1] }
      - { id: Dn/2, stop: Dn, in: [Dn-Hrt/2], out: [Hmbh-Dn/2] }
  - id: Hrt
    name: Horst-Sevenum
    stops: [Hrt]
    position: [51.4270, 6.0415]
    turning: true
    crossover: true
    platforms:
      - { id: Hrt/1, stop: Hrt, in: [Dn-Hrt/1], out: [Hrt-Br/1] }
      - { id: Hrt/2, stop: Hrt, in: [Hrt-Br/2], out: [Dn-Hrt/2] }
  - id: Br
    name: Blerick
    stops: [Br]
    position: [51.3725, 6.1550]
    turning: true
    crossover: true
    platforms:
      - { id: Br/1, stop: Br, in: [Hrt-Br/1], out: [Br-Vl/1] }
      - { id: Br/2, stop: Br, in: [Br-Vl/2], out: [Hrt-Br/2] }
  - id: Vl
    name: Venlo
    stops: [Vl]
    position: [51.3645, 6.1715]
    turning: true
    crossover: true
    stabling: 4
    platforms:
      - { id: Vl/1, stop: Vl, in: [Br-Vl/1], out: [Vl-Tg/1] }
      - { id: Vl/2, stop: Vl, in: [Vl-Tg/1], out: [Br-Vl/2] }
      - { id: Vl/3, stop: Vl, in: [Br-Vl/1], out: [Vl-Tg/1] }
      - { id: Vl/4, stop: Vl, in: [Vl-Tg/1], out: [Br-Vl/2] }
  - id: Tg
    name: Tegelen
    stops: [Tg]
    position: [51.3390, 6.1425]
    turning: true
    platforms:
      - { id: Tg/1, stop: Tg, in: [Vl-Tg/1], out: [Tg-Rv/1] }
      - { id: Tg/2, stop: Tg, in: [Tg-Rv/1], out: [Vl-Tg/1] }
  - id: Rv
    name: Reuver
    stops: [Rv]
    position: [51.2830, 6.0790]
    turning: true
    platforms:
      - { id: Rv/1, stop: Rv, in: [Tg-Rv/1], out: [Rv-Sm/1] }
      - { id: Rv/2, stop: Rv, in: [Rv-Sm/1], out: [Tg-Rv/1] }
  - id: Sm
    name: Swalmen
    stops: [Sm]
    position: [51.2358, 6.0322]
    turning: true
    platforms:
      - { id: Sm/1, stop: Sm, in: [Rv-Sm/1], out: [Sm-Rm/1] }
      - { id: Sm/2, stop: Sm, in: [Sm-Rm/1], out: [Rv-Sm/1] }

# Intercity trains pass Maarheeze, Heeze and Geldrop, and keep further back from a train that is to stop there.
sections:
  - { between: [Rm, Wt], metres: 24000, runTime: 12m }
  - { between: [Wt, Mz], metres: 9000, runTime: 4m40s }
  - { between: [Mz, Hze], metres: 9500, runTime: 4m50s, headwayBehindStop: 4m }
  - { between: [Hze, Gp], metres: 4300, runTime: 2m20s, headwayBehindStop: 4m }
  - { between: [Gp, Ehv], metres: 6000, runTime: 3m30s }
  - { between: [Ehv, Hmbv], metres: 9000, runTime: 5m }
  - { between: [Hmbv, Hmh], metres: 2000, runTime: 65s }
  - { between: [Hmh, Hm], metres: 2300, runTime: 90s }
  - { between: [Hm, Hmbh], metres: 2900, runTime: 2m }
  - { between: [Hmbh, Dn], metres: 6300, runTime: 3m50s }
  - { between: [Dn, Hrt], metres: 17800, runTime: 9m10s }
  - { between: [Hrt, Br], metres: 9900, runTime: 6m20s }
  - { between: [Br, Vl], metres: 1500, runTime: 2m30s }
  # Single track, with a passing loop at each station.
  - { between: [Vl, Tg], metres: 4000, runTime: 3m40s, tracks: 1 }
  - { between: [Tg, Rv], metres: 8000, runTime: 5m30s, tracks: 1 }
  - { between: [Rv, Sm], metres: 6000, runTime: 4m30s, tracks: 1 }
  - { between: [Sm, Rm], metres: 5500, runTime: 4m30s, tracks: 1 }
