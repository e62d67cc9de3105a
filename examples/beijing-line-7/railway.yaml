# A synthetic line in the shape of Beijing's Line 7. README.md says which figures are published and which are assumed.
format: 1
timetable: gtfs

rules:
  headway: 2m
  opposingHeadway: 60s
  platformMargin: 45s
  leastDwell: 25s
  turnTime: 2m
  emptyingTime: 45s
  runSupplement: 8%
  waitBetweenStations: false
  runExtension: 30s
  earlyAllowance: 60s
  leadTime: 60s

vehicles:
  - { id: L7, capacity: 1900, routes: [L7] }

# From west to east. Platforms and tracks numbered 1 lead to Jiaohuachang, and those numbered 2 to Beijing West.
places:
  - id: BJX
    name: Beijing West
    stops: [BJX]
    position: [39.8936, 116.3151]
    turning: true
    crossover: true
    stabling: 3 # sidings
    platforms:
      - { id: BJX/1, stop: BJX, out: [BJX-WZ/1] }
      - { id: BJX/2, stop: BJX, in: [BJX-WZ/2] }
  - id: WZ
    name: Wanzi
    stops: [WZ]
    position: [39.8885, 116.3218]
    platforms:
      - { id: WZ/1, stop: WZ, in: [BJX-WZ/1], out: [WZ-DGY/1] }
      - { id: WZ/2, stop: WZ, in: [WZ-DGY/2], out: [BJX-WZ/2] }
  - id: DGY
    name: Daguanying
    stops: [DGY]
    position: [39.8885, 116.3303]
    turning: true # before the platform
    crossover: true
    platforms:
      - { id: DGY/1, stop: DGY, in: [WZ-DGY/1], out: [DGY-GAMN/1] }
      - { id: DGY/2, stop: DGY, in: [DGY-GAMN/2], out: [WZ-DGY/2] }
  - id: GAMN
    name: Guang'anmennei
    stops: [GAMN]
    position: [39.8881, 116.3520]
    platforms:
      - { id: GAMN/1, stop: GAMN, in: [DGY-GAMN/1], out: [GAMN-CSK/1] }
      - { id: GAMN/2, stop: GAMN, in: [GAMN-CSK/2], out: [DGY-GAMN/2] }
  - id: CSK
    name: Caishikou
    stops: [CSK]
    position: [39.8881, 116.3682]
    platforms:
      - { id: CSK/1, stop: CSK, in: [GAMN-CSK/1], out: [CSK-HFQ/1] }
      - { id: CSK/2, stop: CSK, in: [CSK-HFQ/2], out: [GAMN-CSK/2] }
  - id: HFQ
    name: Hufangqiao
    stops: [HFQ]
    position: [39.8882, 116.3785]
    turning: true # before the platform
    crossover: true
    platforms:
      - { id: HFQ/1, stop: HFQ, in: [CSK-HFQ/1], out: [HFQ-ZSK/1] }
      - { id: HFQ/2, stop: HFQ, in: [HFQ-ZSK/2], out: [CSK-HFQ/2] }
  - id: ZSK
    name: Zhushikou
    stops: [ZSK]
    position: [39.8899, 116.3922]
    turning: 3m # behind the platform
    stabling: 1
    platforms:
      - { id: ZSK/1, stop: ZSK, in: [HFQ-ZSK/1], out: [ZSK-QW/1] }
      - { id: ZSK/2, stop: ZSK, in: [ZSK-QW/2], out: [HFQ-ZSK/2] }
  - id: QW
    name: Qiaowan
    stops: [QW]
    position: [39.8913, 116.4022]
    platforms:
      - { id: QW/1, stop: QW, in: [ZSK-QW/1], out: [QW-CQK/1] }
      - { id: QW/2, stop: QW, in: [QW-CQK/2], out: [ZSK-QW/2] }
  - id: CQK
    name: Ciqikou
    stops: [CQK]
    position: [39.8918, 116.4138]
    turning: true # before the platform
    crossover: true
    platforms:
      - { id: CQK/1, stop: CQK, in: [QW-CQK/1], out: [CQK-GQMN/1] }
      - { id: CQK/2, stop: CQK, in: [CQK-GQMN/2], out: [QW-CQK/2] }
  - id: GQMN
    name: Guangqumennei
    stops: [GQMN]
    position: [39.8923, 116.4275]
    platforms:
      - { id: GQMN/1, stop: GQMN, in: [CQK-GQMN/1], out: [GQMN-GQMW/1] }
      - { id: GQMN/2, stop: GQMN, in: [GQMN-GQMW/2], out: [CQK-GQMN/2] }
  - id: GQMW
    name: Guangqumenwai
    stops: [GQMW]
    position: [39.8922, 116.4428]
    turning: 3m # behind the platform
    stabling: 1
    platforms:
      - { id: GQMW/1, stop: GQMW, in: [GQMN-GQMW/1], out: [GQMW-SJ/1] }
      - { id: GQMW/2, stop: GQMW, in: [GQMW-SJ/2], out: [GQMN-GQMW/2] }
  - id: SJ
    name: Shuangjing
    stops: [SJ]
    position: [39.8920, 116.4570]
    platforms:
      - { id: SJ/1, stop: SJ, in: [GQMW-SJ/1], out: [SJ-JLS/1] }
      - { id: SJ/2, stop: SJ, in: [SJ-JLS/2], out: [GQMW-SJ/2] }
  - id: JLS
    name: Jiulongshan
    stops: [JLS]
    position: [39.8919, 116.4725]
    turning: true # before the platform
    crossover: true
    platforms:
      - { id: JLS/1, stop: JLS, in: [SJ-JLS/1], out: [JLS-DJT/1] }
      - { id: JLS/2, stop: JLS, in: [JLS-DJT/2], out: [SJ-JLS/2] }
  - id: DJT
    name: Dajiaoting
    stops: [DJT]
    position: [39.8918, 116.4815]
    platforms:
      - { id: DJT/1, stop: DJT, in: [JLS-DJT/1], out: [DJT-BZW/1] }
      - { id: DJT/2, stop: DJT, in: [DJT-BZW/2], out: [JLS-DJT/2] }
  - id: BZW
    name: Baiziwan
    stops: [BZW]
    position: [39.8912, 116.4916]
    turning: 3m # behind the platform
    stabling: 1
    platforms:
      - { id: BZW/1, stop: BZW, in: [DJT-BZW/1], out: [BZW-HG/1] }
      - { id: BZW/2, stop: BZW, in: [BZW-HG/2], out: [DJT-BZW/2] }
  - id: HG
    name: Huagong
    stops: [HG]
    position: [39.8870, 116.4973]
    platforms:
      - { id: HG/1, stop: HG, in: [BZW-HG/1], out: [HG-NLZZ/1] }
      - { id: HG/2, stop: HG, in: [HG-NLZZ/2], out: [BZW-HG/2] }
  - id: NLZZ
    name: Nanlouzizhuang
    stops: [NLZZ]
    position: [39.8735, 116.4950]
    turning: true # before the platform
    crossover: true
    platforms:
      - { id: NLZZ/1, stop: NLZZ, in: [HG-NLZZ/1], out: [NLZZ-HLG/1] }
      - { id: NLZZ/2, stop: NLZZ, in: [NLZZ-HLG/2], out: [HG-NLZZ/2] }
  - id: HLG
    name: Happy Valley
    stops: [HLG]
    position: [39.8654, 116.4940]
    platforms:
      - { id: HLG/1, stop: HLG, in: [NLZZ-HLG/1], out: [HLG-FT/1] }
      - { id: HLG/2, stop: HLG, in: [HLG-FT/2], out: [NLZZ-HLG/2] }
  - id: FT
    name: Fatou
    stops: [FT]
    position: [39.8596, 116.5060]
    platforms:
      - { id: FT/1, stop: FT, in: [HLG-FT/1], out: [FT-SH/1] }
      - { id: FT/2, stop: FT, in: [FT-SH/2], out: [HLG-FT/2] }
  - id: SH
    name: Shuanghe
    stops: [SH]
    position: [39.8585, 116.5208]
    turning: true
    crossover: true
    stabling: 8 # depot
    reserves: 2
    platforms:
      - { id: SH/1, stop: SH, in: [FT-SH/1], out: [SH-JHC/1] }
      - { id: SH/2, stop: SH, in: [SH-JHC/2], out: [FT-SH/2] }
  - id: JHC
    name: Jiaohuachang
    stops: [JHC]
    position: [39.8545, 116.5313]
    turning: true
    crossover: true
    stabling: 3 # sidings
    platforms:
      - { id: JHC/1, stop: JHC, in: [SH-JHC/1] }
      - { id: JHC/2, stop: JHC, out: [SH-JHC/2] }

# Each has two tracks, signalled one way only.
sections:
  - { between: [BJX, WZ], metres: 950, runTime: 83s }
  - { between: [WZ, DGY], metres: 750, runTime: 74s }
  - { between: [DGY, GAMN], metres: 1850, runTime: 2m14s }
  - { between: [GAMN, CSK], metres: 1350, runTime: 106s }
  - { between: [CSK, HFQ], metres: 900, runTime: 83s }
  - { between: [HFQ, ZSK], metres: 1200, runTime: 97s }
  - { between: [ZSK, QW], metres: 850, runTime: 79s }
  - { between: [QW, CQK], metres: 1000, runTime: 88s }
  - { between: [CQK, GQMN], metres: 1150, runTime: 97s }
  - { between: [GQMN, GQMW], metres: 1350, runTime: 106s }
  - { between: [GQMW, SJ], metres: 1250, runTime: 102s }
  - { between: [SJ, JLS], metres: 1300, runTime: 102s }
  - { between: [JLS, DJT], metres: 800, runTime: 74s }
  - { between: [DJT, BZW], metres: 850, runTime: 79s }
  - { between: [BZW, HG], metres: 900, runTime: 83s }
  - { between: [HG, NLZZ], metres: 1450, runTime: 111s }
  - { between: [NLZZ, HLG], metres: 900, runTime: 83s }
  - { between: [HLG, FT], metres: 1700, runTime: 2m5s }
  - { between: [FT, SH], metres: 1300, runTime: 102s }
  - { between: [SH, JHC], metres: 1000, runTime: 88s }
