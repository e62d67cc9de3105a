# Vienna's U6, rebuilt from a published study. README.md says which figures are published and which are assumed.
format: 1
timetable: gtfs

rules:
  headway: 90s
  opposingHeadway: 60s
  platformMargin: 30s
  leastDwell: 20s
  turnTime: 2m
  emptyingTime: 45s
  runSupplement: 10%
  waitBetweenStations: false
  runExtension: 60s
  earlyAllowance: 0s
  leadTime: 60s

vehicles:
  - { id: U6, capacity: 780, routes: [U6] }

# From south to north. Platforms and tracks numbered 1 lead to Floridsdorf, and those numbered 2 to Siebenhirten.
places:
  - id: SIE
    name: Siebenhirten
    stops: [SIE]
    position: [48.1305, 16.3107]
    turning: true
    crossover: true
    stabling: 3 # sidings
    platforms:
      - { id: SIE/1, stop: SIE, out: [SIE-PER/1] }
      - { id: SIE/2, stop: SIE, in: [SIE-PER/2] }
  - id: PER
    name: Perfektastraße
    stops: [PER]
    position: [48.1369, 16.3135]
    platforms:
      - { id: PER/1, stop: PER, in: [SIE-PER/1], out: [PER-ERL/1] }
      - { id: PER/2, stop: PER, in: [PER-ERL/2], out: [SIE-PER/2] }
  - id: ERL
    name: Erlaaer Straße
    stops: [ERL]
    position: [48.1428, 16.3162]
    turning: true
    crossover: true
    platforms:
      - { id: ERL/1, stop: ERL, in: [PER-ERL/1], out: [ERL-ALT/1] }
      - { id: ERL/2, stop: ERL, in: [ERL-ALT/2], out: [PER-ERL/2] }
  - id: ALT
    name: Alterlaa
    stops: [ALT]
    position: [48.1508, 16.3170]
    turning: true
    crossover: true
    stabling: 6 # depot
    reserves: 1
    platforms:
      - { id: ALT/1, stop: ALT, in: [ERL-ALT/1], out: [ALT-SCH/1] }
      - { id: ALT/2, stop: ALT, in: [ALT-SCH/2], out: [ERL-ALT/2] }
  - id: SCH
    name: Am Schöpfwerk
    stops: [SCH]
    position: [48.1607, 16.3242]
    platforms:
      - { id: SCH/1, stop: SCH, in: [ALT-SCH/1], out: [SCH-TSC/1] }
      - { id: SCH/2, stop: SCH, in: [SCH-TSC/2], out: [ALT-SCH/2] }
  - id: TSC
    name: Tscherttegasse
    stops: [TSC]
    position: [48.1650, 16.3278]
    platforms:
      - { id: TSC/1, stop: TSC, in: [SCH-TSC/1], out: [TSC-PHI/1] }
      - { id: TSC/2, stop: TSC, in: [TSC-PHI/2], out: [SCH-TSC/2] }
  - id: PHI
    name: Philadelphiabrücke
    stops: [PHI]
    position: [48.1745, 16.3315]
    turning: true
    crossover: true
    platforms:
      - { id: PHI/1, stop: PHI, in: [TSC-PHI/1], out: [PHI-NIE/1] }
      - { id: PHI/2, stop: PHI, in: [PHI-NIE/2], out: [TSC-PHI/2] }
  - id: NIE
    name: Niederhofstraße
    stops: [NIE]
    position: [48.1808, 16.3311]
    platforms:
      - { id: NIE/1, stop: NIE, in: [PHI-NIE/1], out: [NIE-LAE/1] }
      - { id: NIE/2, stop: NIE, in: [NIE-LAE/2], out: [PHI-NIE/2] }
  - id: LAE
    name: Längenfeldgasse
    stops: [LAE]
    position: [48.1849, 16.3352]
    platforms:
      - { id: LAE/1, stop: LAE, in: [NIE-LAE/1], out: [LAE-GUM/1] }
      - { id: LAE/2, stop: LAE, in: [LAE-GUM/2], out: [NIE-LAE/2] }
  - id: GUM
    name: Gumpendorfer Straße
    stops: [GUM]
    position: [48.1910, 16.3391]
    platforms:
      - { id: GUM/1, stop: GUM, in: [LAE-GUM/1], out: [GUM-WES/1] }
      - { id: GUM/2, stop: GUM, in: [GUM-WES/2], out: [LAE-GUM/2] }
  - id: WES
    name: Westbahnhof
    stops: [WES]
    position: [48.1966, 16.3390]
    turning: true
    crossover: true
    platforms:
      - { id: WES/1, stop: WES, in: [GUM-WES/1], out: [WES-BUR/1] }
      - { id: WES/2, stop: WES, in: [WES-BUR/2], out: [GUM-WES/2] }
  - id: BUR
    name: Burggasse-Stadthalle
    stops: [BUR]
    position: [48.2036, 16.3371]
    platforms:
      - { id: BUR/1, stop: BUR, in: [WES-BUR/1], out: [BUR-THA/1] }
      - { id: BUR/2, stop: BUR, in: [BUR-THA/2], out: [WES-BUR/2] }
  - id: THA
    name: Thaliastraße
    stops: [THA]
    position: [48.2079, 16.3381]
    platforms:
      - { id: THA/1, stop: THA, in: [BUR-THA/1], out: [THA-JOS/1] }
      - { id: THA/2, stop: THA, in: [THA-JOS/2], out: [BUR-THA/2] }
  - id: JOS
    name: Josefstädter Straße
    stops: [JOS]
    position: [48.2116, 16.3392]
    crossover: true
    platforms:
      - { id: JOS/1, stop: JOS, in: [THA-JOS/1], out: [JOS-ALS/1] }
      - { id: JOS/2, stop: JOS, in: [JOS-ALS/2], out: [THA-JOS/2] }
  - id: ALS
    name: Alser Straße
    stops: [ALS]
    position: [48.2168, 16.3418]
    platforms:
      - { id: ALS/1, stop: ALS, in: [JOS-ALS/1], out: [ALS-MIC/1] }
      - { id: ALS/2, stop: ALS, in: [ALS-MIC/2], out: [JOS-ALS/2] }
  - id: MIC
    name: Michelbeuern
    stops: [MIC]
    position: [48.2212, 16.3443]
    turning: true
    crossover: true
    stabling: 6 # depot
    reserves: 1
    platforms:
      - { id: MIC/1, stop: MIC, in: [ALS-MIC/1], out: [MIC-WAE/1] }
      - { id: MIC/2, stop: MIC, in: [MIC-WAE/2], out: [ALS-MIC/2] }
  - id: WAE
    name: Währinger Straße-Volksoper
    stops: [WAE]
    position: [48.2257, 16.3495]
    platforms:
      - { id: WAE/1, stop: WAE, in: [MIC-WAE/1], out: [WAE-NUS/1] }
      - { id: WAE/2, stop: WAE, in: [WAE-NUS/2], out: [MIC-WAE/2] }
  - id: NUS
    name: Nußdorfer Straße
    stops: [NUS]
    position: [48.2314, 16.3525]
    crossover: true
    platforms:
      - { id: NUS/1, stop: NUS, in: [WAE-NUS/1], out: [NUS-SPI/1] }
      - { id: NUS/2, stop: NUS, in: [NUS-SPI/2], out: [WAE-NUS/2] }
  - id: SPI
    name: Spittelau
    stops: [SPI]
    position: [48.2355, 16.3585]
    turning: { from: [JAE] } # only trains from the north, which go back towards Floridsdorf
    crossover: true
    platforms:
      - { id: SPI/1, stop: SPI, in: [NUS-SPI/1], out: [SPI-JAE/1] }
      - { id: SPI/2, stop: SPI, in: [SPI-JAE/2], out: [NUS-SPI/2] }
  - id: JAE
    name: Jägerstraße
    stops: [JAE]
    position: [48.2352, 16.3692]
    platforms:
      - { id: JAE/1, stop: JAE, in: [SPI-JAE/1], out: [JAE-DRE/1] }
      - { id: JAE/2, stop: JAE, in: [JAE-DRE/2], out: [SPI-JAE/2] }
  - id: DRE
    name: Dresdner Straße
    stops: [DRE]
    position: [48.2372, 16.3801]
    platforms:
      - { id: DRE/1, stop: DRE, in: [JAE-DRE/1], out: [DRE-HAN/1] }
      - { id: DRE/2, stop: DRE, in: [DRE-HAN/2], out: [JAE-DRE/2] }
  - id: HAN
    name: Handelskai
    stops: [HAN]
    position: [48.2418, 16.3857]
    platforms:
      - { id: HAN/1, stop: HAN, in: [DRE-HAN/1], out: [HAN-NEU/1] }
      - { id: HAN/2, stop: HAN, in: [HAN-NEU/2], out: [DRE-HAN/2] }
  - id: NEU
    name: Neue Donau
    stops: [NEU]
    position: [48.2464, 16.3949]
    platforms:
      - { id: NEU/1, stop: NEU, in: [HAN-NEU/1], out: [NEU-FLO/1] }
      - { id: NEU/2, stop: NEU, in: [NEU-FLO/2], out: [HAN-NEU/2] }
  - id: FLO
    name: Floridsdorf
    stops: [FLO]
    position: [48.2563, 16.4002]
    turning: true
    crossover: true
    stabling: 6 # depot
    reserves: 1
    platforms:
      - { id: FLO/1, stop: FLO, in: [NEU-FLO/1] }
      - { id: FLO/2, stop: FLO, out: [NEU-FLO/2] }

# Each has two tracks. Those that the study works as a single line are signalled both ways.
sections:
  - { between: [SIE, PER], runTime: 58s }
  - { between: [PER, ERL], runTime: 58s }
  - { between: [ERL, ALT], runTime: 68s, bothWays: true }
  - { between: [ALT, SCH], runTime: 76s, bothWays: true }
  - { between: [SCH, TSC], runTime: 63s, bothWays: true }
  - { between: [TSC, PHI], runTime: 90s, bothWays: true }
  - { between: [PHI, NIE], runTime: 58s }
  - { between: [NIE, LAE], runTime: 58s }
  - { between: [LAE, GUM], runTime: 76s }
  - { between: [GUM, WES], runTime: 68s }
  - { between: [WES, BUR], runTime: 63s, bothWays: true }
  - { between: [BUR, THA], runTime: 50s, bothWays: true }
  - { between: [THA, JOS], runTime: 54s, bothWays: true }
  - { between: [JOS, ALS], runTime: 58s, bothWays: true }
  - { between: [ALS, MIC], runTime: 54s, bothWays: true }
  - { between: [MIC, WAE], runTime: 58s, bothWays: true }
  - { between: [WAE, NUS], runTime: 68s, bothWays: true }
  - { between: [NUS, SPI], runTime: 58s }
  - { between: [SPI, JAE], runTime: 63s }
  - { between: [JAE, DRE], runTime: 54s }
  - { between: [DRE, HAN], runTime: 58s }
  - { between: [HAN, NEU], runTime: 63s }
  - { between: [NEU, FLO], runTime: 63s }
