# The study's first strategy: every train runs, and the inner ones take the outer track past the failure.
- { pin: single-line, between: [Changchunjie, Fuxingmen], from: 09:33, until: 10:00 }
- { forbid: cancel, between: [Changchunjie, Fuxingmen], from: 09:33, until: 10:00 }
