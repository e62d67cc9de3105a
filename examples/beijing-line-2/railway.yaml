# Beijing's Line 2, rebuilt from a published study. README.md says which figures are published and which are assumed.
format: 1
timetable: gtfs

rules:
  headway: 2m
  opposingHeadway: 60s # stands for the time to switch a crossover
  platformMargin: 30s
  leastDwell: 40s # the longest published dwell, so none is cut
  turnTime: 60s
  emptyingTime: 30s
  runSupplement: 0% # run times are fixed
  waitBetweenStations: false
  runExtension: 0s
  earlyAllowance: 0s
  leadTime: 60s
  waitAtPasses: false # a train that runs through a crossover does not stand on it

vehicles:
  - { id: L2, capacity: 1200, routes: [L2] }

# Clockwise. Platforms have the study's numbers: 1 to 18 on the inner loop, and 19 to 36 on the outer.
# A train can reverse on a crossover, or on the platform of a station next to one.
places:
  - id: JST
    name: Jishuitan
    stops: [JST]
    position: [39.9475, 116.3670]
    turning: 35s # its published dwell, which is all the time between two inner laps
    stabling: 15 # depot
    platforms:
      - { id: JST/1, stop: JST, in: [c2-JST/1], out: [JST-GLDJ/1] }
      - { id: JST/36, stop: JST, in: [JST-GLDJ/2], out: [c2-JST/2] }
  - id: GLDJ
    name: Guloudajie
    stops: [GLDJ]
    position: [39.9477, 116.3875]
    platforms:
      - { id: GLDJ/2, stop: GLDJ, in: [JST-GLDJ/1], out: [GLDJ-ADM/1] }
      - { id: GLDJ/35, stop: GLDJ, in: [GLDJ-ADM/2], out: [JST-GLDJ/2] }
  - id: ADM
    name: Andingmen
    stops: [ADM]
    position: [39.9478, 116.4020]
    platforms:
      - { id: ADM/3, stop: ADM, in: [GLDJ-ADM/1], out: [ADM-YHG/1] }
      - { id: ADM/34, stop: ADM, in: [ADM-YHG/2], out: [GLDJ-ADM/2] }
  - id: YHG
    name: Yonghegong Lama Temple
    stops: [YHG]
    position: [39.9480, 116.4115]
    turning: true
    platforms:
      - { id: YHG/4, stop: YHG, in: [ADM-YHG/1], out: [YHG-c3/1] }
      - { id: YHG/33, stop: YHG, in: [YHG-c3/2], out: [ADM-YHG/2] }
  - id: c3
    name: Crossover c3
    position: [39.9440, 116.4195]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c3/inner, in: [YHG-c3/1], out: [c3-DZM/1] }
      - { id: c3/outer, in: [c3-DZM/2], out: [YHG-c3/2] }
  - id: DZM
    name: Dongzhimen
    stops: [DZM]
    position: [39.9400, 116.4275]
    turning: true
    platforms:
      - { id: DZM/5, stop: DZM, in: [c3-DZM/1], out: [DZM-DSST/1] }
      - { id: DZM/32, stop: DZM, in: [DZM-DSST/2], out: [c3-DZM/2] }
  - id: DSST
    name: Dongsishitiao
    stops: [DSST]
    position: [39.9323, 116.4280]
    platforms:
      - { id: DSST/6, stop: DSST, in: [DZM-DSST/1], out: [DSST-CYM/1] }
      - { id: DSST/31, stop: DSST, in: [DSST-CYM/2], out: [DZM-DSST/2] }
  - id: CYM
    name: Chaoyangmen
    stops: [CYM]
    position: [39.9232, 116.4285]
    turning: true
    platforms:
      - { id: CYM/7, stop: CYM, in: [DSST-CYM/1], out: [CYM-c4/1] }
      - { id: CYM/30, stop: CYM, in: [CYM-c4/2], out: [DSST-CYM/2] }
  - id: c4
    name: Crossover c4
    position: [39.9152, 116.4289]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c4/inner, in: [CYM-c4/1], out: [c4-JGM/1] }
      - { id: c4/outer, in: [c4-JGM/2], out: [CYM-c4/2] }
  - id: JGM
    name: Jianguomen
    stops: [JGM]
    position: [39.9072, 116.4293]
    turning: true
    platforms:
      - { id: JGM/8, stop: JGM, in: [c4-JGM/1], out: [JGM-c5/1] }
      - { id: JGM/29, stop: JGM, in: [JGM-c5/2], out: [c4-JGM/2] }
  - id: c5
    name: Crossover c5
    position: [39.9054, 116.4252]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c5/inner, in: [JGM-c5/1], out: [c5-BJZ/1] }
      - { id: c5/outer, in: [c5-BJZ/2], out: [JGM-c5/2] }
  - id: BJZ
    name: Beijing Railway Station
    stops: [BJZ]
    position: [39.9036, 116.4210]
    turning: true
    platforms:
      - { id: BJZ/9, stop: BJZ, in: [c5-BJZ/1], out: [BJZ-CWM/1] }
      - { id: BJZ/28, stop: BJZ, in: [BJZ-CWM/2], out: [c5-BJZ/2] }
  - id: CWM
    name: Chongwenmen
    stops: [CWM]
    position: [39.8998, 116.4110]
    platforms:
      - { id: CWM/10, stop: CWM, in: [BJZ-CWM/1], out: [CWM-QM/1] }
      - { id: CWM/27, stop: CWM, in: [CWM-QM/2], out: [BJZ-CWM/2] }
  - id: QM
    name: Qianmen
    stops: [QM]
    position: [39.8988, 116.3915]
    platforms:
      - { id: QM/11, stop: QM, in: [CWM-QM/1], out: [QM-HPM/1] }
      - { id: QM/26, stop: QM, in: [QM-HPM/2], out: [CWM-QM/2] }
  - id: HPM
    name: Hepingmen
    stops: [HPM]
    position: [39.8988, 116.3780]
    turning: true
    platforms:
      - { id: HPM/12, stop: HPM, in: [QM-HPM/1], out: [HPM-c6/1] }
      - { id: HPM/25, stop: HPM, in: [HPM-c6/2], out: [QM-HPM/2] }
  - id: c6
    name: Crossover c6
    position: [39.8987, 116.3730]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c6/inner, in: [HPM-c6/1], out: [c6-XWM/1] }
      - { id: c6/outer, in: [c6-XWM/2], out: [HPM-c6/2] }
  - id: XWM
    name: Xuanwumen
    stops: [XWM]
    position: [39.8985, 116.3680]
    turning: true
    platforms:
      - { id: XWM/13, stop: XWM, in: [c6-XWM/1], out: [XWM-CCJ/1] }
      - { id: XWM/24, stop: XWM, in: [XWM-CCJ/2], out: [c6-XWM/2] }
  - id: CCJ
    name: Changchunjie
    stops: [CCJ]
    position: [39.8982, 116.3570]
    platforms:
      - { id: CCJ/14, stop: CCJ, in: [XWM-CCJ/1], out: [CCJ-FXM/1] }
      - { id: CCJ/23, stop: CCJ, in: [CCJ-FXM/2], out: [XWM-CCJ/2] }
  - id: FXM
    name: Fuxingmen
    stops: [FXM]
    position: [39.9058, 116.3505]
    turning: true
    platforms:
      - { id: FXM/15, stop: FXM, in: [CCJ-FXM/1], out: [FXM-c7/1] }
      - { id: FXM/22, stop: FXM, in: [FXM-c7/2], out: [CCJ-FXM/2] }
  - id: c7
    name: Crossover c7
    position: [39.9139, 116.3502]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c7/inner, in: [FXM-c7/1], out: [c7-FCM/1] }
      - { id: c7/outer, in: [c7-FCM/2], out: [FXM-c7/2] }
  - id: FCM
    name: Fuchengmen
    stops: [FCM]
    position: [39.9220, 116.3500]
    turning: true
    platforms:
      - { id: FCM/16, stop: FCM, in: [c7-FCM/1], out: [FCM-CGZ/1] }
      - { id: FCM/21, stop: FCM, in: [FCM-CGZ/2], out: [c7-FCM/2] }
  - id: CGZ
    name: Chegongzhuang
    stops: [CGZ]
    position: [39.9312, 116.3495]
    turning: true
    platforms:
      - { id: CGZ/17, stop: CGZ, in: [FCM-CGZ/1], out: [CGZ-c1/1] }
      - { id: CGZ/20, stop: CGZ, in: [CGZ-c1/2], out: [FCM-CGZ/2] }
  - id: c1
    name: Crossover c1
    position: [39.9352, 116.3494]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c1/inner, in: [CGZ-c1/1], out: [c1-XZM/1] }
      - { id: c1/outer, in: [c1-XZM/2], out: [CGZ-c1/2] }
  - id: XZM
    name: Xizhimen
    stops: [XZM]
    position: [39.9392, 116.3492]
    turning: 30s # likewise for the outer laps
    stabling: 15 # depot
    platforms:
      - { id: XZM/18, stop: XZM, in: [c1-XZM/1], out: [XZM-c2/1] }
      - { id: XZM/19, stop: XZM, in: [XZM-c2/2], out: [c1-XZM/2] }
  - id: c2
    name: Crossover c2
    position: [39.9433, 116.3581]
    kind: crossover
    crossover: true
    turning: 45s
    platforms:
      - { id: c2/inner, in: [XZM-c2/1], out: [c2-JST/1] }
      - { id: c2/outer, in: [c2-JST/2], out: [XZM-c2/2] }

# Track 1 is the inner loop and track 2 the outer. An empty train takes the shorter of the two published run times.
sections:
  - { between: [JST, GLDJ], runTime: 3m, bothWays: true }
  - { between: [GLDJ, ADM], runTime: 2m, bothWays: true }
  - { between: [ADM, YHG], runTime: 60s, bothWays: true }
  - { between: [YHG, c3], runTime: 2m, bothWays: true }
  - { between: [c3, DZM], runTime: 2m, bothWays: true }
  - { between: [DZM, DSST], runTime: 2m, bothWays: true }
  - { between: [DSST, CYM], runTime: 2m, bothWays: true }
  - { between: [CYM, c4], runTime: 90s, bothWays: true }
  - { between: [c4, JGM], runTime: 90s, bothWays: true }
  - { between: [JGM, c5], runTime: 60s, bothWays: true }
  - { between: [c5, BJZ], runTime: 60s, bothWays: true }
  - { between: [BJZ, CWM], runTime: 3m, bothWays: true }
  - { between: [CWM, QM], runTime: 2m, bothWays: true }
  - { between: [QM, HPM], runTime: 2m, bothWays: true }
  - { between: [HPM, c6], runTime: 30s, bothWays: true }
  - { between: [c6, XWM], runTime: 30s, bothWays: true }
  - { between: [XWM, CCJ], runTime: 2m, bothWays: true }
  - { between: [CCJ, FXM], runTime: 2m, bothWays: true }
  - { between: [FXM, c7], runTime: 90s, bothWays: true }
  - { between: [c7, FCM], runTime: 90s, bothWays: true }
  - { between: [FCM, CGZ], runTime: 2m, bothWays: true }
  - { between: [CGZ, c1], runTime: 60s, bothWays: true }
  - { between: [c1, XZM], runTime: 60s, bothWays: true }
  - { between: [XZM, c2], runTime: 95s, bothWays: true }
  - { between: [c2, JST], runTime: 95s, bothWays: true }
