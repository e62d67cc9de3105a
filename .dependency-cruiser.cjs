const folders = 'twin|rescheduler|connectors|infra|dashboards';

const forbid = (name, from, to) => ({ name, severity: 'error', from, to });

module.exports = {
  forbidden: [
    forbid('railway-stands-alone', { path: '^railway/', pathNot: '/testing/' }, { path: `^(${folders}|app|bench)/` }),
    forbid('railway-does-no-io', { path: '^railway/', pathNot: '/testing/' }, { dependencyTypes: ['core'] }),
    forbid(
      'only-railway-is-shared',
      { path: `^(${folders})/`, pathNot: '/testing/' },
      { path: `^(${folders}|app|bench)/`, pathNot: '^$1/' },
    ),
    forbid('app-needs-no-benchmark', { path: '^app/', pathNot: '/testing/' }, { path: '^bench/' }),
    forbid(
      'judges-share-nothing-with-the-solver',
      { path: '^(railway/check|connectors/simulator)/' },
      { path: '^railway/traffic/', reachable: true },
    ),
    forbid('no-test-code-in-source', { pathNot: '/testing/' }, { path: '/testing/' }),
    forbid('no-cycles', {}, { circular: true }),
  ],
  options: {
    exclude: { path: '\\.test\\.ts$|^bench/built' },
    doNotFollow: { path: 'node_modules|dist' },
    tsPreCompilationDeps: true,
  },
};
