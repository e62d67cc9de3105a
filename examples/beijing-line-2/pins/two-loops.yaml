# The study's second strategy, with the ring split at crossover c2.
- { pin: turn, station: Xuanwumen, between: [Hepingmen, Xuanwumen], from: 09:33, until: 09:55 }
- { pin: turn, station: Fuchengmen, between: [Chegongzhuang, Fuchengmen], from: 09:33, until: 09:55 }
- { pin: turn, station: Xizhimen, between: [Chegongzhuang, Xizhimen], from: 09:33, until: 09:55 }
- { pin: turn, station: Jishuitan, between: [Guloudajie, Jishuitan], from: 09:33, until: 09:55 }
- { pin: cancel, between: [Xizhimen, Jishuitan], from: 09:36, until: 09:54 }
- { pin: cancel, between: [Jishuitan, Xizhimen], from: 09:36, until: 09:54 }
# The train that is then on the outer track past the failure is the shuttle, and makes at least one return journey.
- { pin: vehicle, train: 0302-9, between: [Xuanwumen, Fuxingmen], from: 09:33, until: 09:55 }
- { pin: vehicle, train: 0302-9, between: [Fuxingmen, Xuanwumen], from: 09:33, until: 09:55 }
- { pin: run, between: [Changchunjie, Fuxingmen], from: 09:40, until: 09:43 }
- { pin: run, between: [Fuxingmen, Changchunjie], from: 09:50, until: 09:53 }
