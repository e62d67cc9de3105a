// Run in a folder where the package has been installed. It fails if a worker, a page or an example was left out.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createInterface } from 'node:readline';

const TURNBACK = 'node_modules/.bin/turnback';

function run(program, ...args) {
  const { status, stdout, stderr } = spawnSync(program, args, {
    encoding: 'utf8',
    timeout: 300_000,
    maxBuffer: 2 ** 28,
  });
  assert.equal(status, 0, `${stdout}${stderr}`);
  // A worker that cannot load HiGHS dies, and there is then a plan all the same, with a warning.
  assert.equal(stderr, '');
  return stdout;
}

const blockage = ['--at', '2026-03-02 08:00', '--block', 'Michelbeuern..Westbahnhof', '--for', '5m'];
const planned = JSON.parse(
  run(TURNBACK, 'plan', 'vienna-u6', ...blockage, '--work', '50', '--json', '--out', 'plan.json'),
);
assert.ok(planned.instructions.length > 0);
assert.match(run(TURNBACK, 'check', 'vienna-u6', 'plan.json'), /keeps every rule/);

const examples = [...readFileSync('node_modules/turnback/docs/library.md', 'utf8').matchAll(/```js\n(.*?)```/gs)];
const printed = examples.map(([, code], n) => {
  writeFileSync(`example-${n}.js`, code);
  return run(process.execPath, `example-${n}.js`);
});
assert.match(printed.join(''), /It keeps every rule.*2 reports were accepted/s);

writeFileSync(
  'typed.ts',
  `import { loadRailway, plan } from 'turnback';
  // @ts-expect-error: there is no such policy
  await plan(await loadRailway('vienna-u6'), { at: '08:00', policy: 'guess' });`,
);
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
run(process.execPath, tsc, '--noEmit', '--strict', '--skipLibCheck', '--module', 'nodenext', 'typed.ts');

const demo = spawn(TURNBACK, ['demo', '--no-open', '--port', '0'], {
  stdio: ['ignore', 'pipe', 'inherit'],
  timeout: 300_000,
});
try {
  let url;
  for await (const line of createInterface(demo.stdout)) if ((url = /http:\S+\d/.exec(line)?.[0])) break;
  const got = async (path) => {
    const response = await globalThis.fetch(`${url}${path}`);
    assert.ok(response.ok, `${path}: ${response.status}`);
    return response.text();
  };
  const [, script] = /<script[^>]* src="([^"]+)"/.exec(await got('/'));
  await got(script);
  assert.match(await got('/api/map'), /Michelbeuern/);
} finally {
  if (demo.kill()) await once(demo, 'exit');
}
