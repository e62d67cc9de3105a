import { execFile, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { packagePath } from '../../app/package-path.ts';
import { freePort, isInstalled } from './waiting.ts';

const run = promisify(execFile);
const JARS = packagePath('node_modules/.cache/kafka');
/** Quick to start, which matters more here than speed. */
const JAVA = ['-Xmx512m', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-cp', join(JARS, '*')];
const CLUSTER = 'dHVybmJhY2stdGVzdHMtMQ';

export const ACCOUNT = { username: 'turnback', password: 'a-password-for-tests' };

/** Why no broker can be started, or null. The jars are fetched from Maven Central the first time. */
export async function brokerLack(): Promise<string | null> {
  if (!isInstalled('java')) return 'Java is not installed';
  if (existsSync(JARS)) return null;
  if (!isInstalled('mvn')) return "Maven is not installed, to fetch the broker's jars";
  const [pom, draft] = [packagePath('bench/rig/pom.xml'), `${JARS}.${process.pid}`];
  try {
    await run('mvn', ['-q', '-B', '-f', pom, 'dependency:copy-dependencies', `-DoutputDirectory=${draft}`]);
    await rename(draft, JARS);
  } catch (error) {
    await rm(draft, { recursive: true, force: true });
    if (!existsSync(JARS)) return `the broker's jars could not be fetched: ${(error as Error).message}`;
  }
  return null;
}

/** A real Apache Kafka broker on loopback, with its data in a temporary folder. */
export class Broker {
  readonly folder: string;
  /** `tls` wants a client certificate, and `sasl` a password over TLS. Both are there only if asked for. */
  readonly addresses: Readonly<Record<'plain' | 'tls' | 'sasl' | 'controller', string>>;
  private process: ChildProcess | undefined;

  private constructor(folder: string, addresses: Broker['addresses']) {
    this.folder = folder;
    this.addresses = addresses;
  }

  static async start({ secured = false, within = tmpdir() } = {}): Promise<Broker> {
    const address = async (): Promise<string> => `127.0.0.1:${await freePort()}`;
    const addresses = {
      plain: await address(),
      tls: await address(),
      sasl: await address(),
      controller: await address(),
    };
    const broker = new Broker(await mkdtemp(join(within, 'turnback-kafka-')), addresses);
    const settings = Object.entries({ ...broker.settings(secured), ...(secured && (await broker.security())) });
    await writeFile(broker.file('server.properties'), settings.map((each) => `${each.join('=')}\n`).join(''));
    const accounts = ['256', '512'].flatMap((bits) => [
      '--add-scram',
      `SCRAM-SHA-${bits}=[name=${ACCOUNT.username},password=${ACCOUNT.password}]`,
    ]);
    await run('java', [
      ...JAVA,
      'kafka.tools.StorageTool',
      'format',
      '--standalone',
      '-t',
      CLUSTER,
      '-c',
      broker.file('server.properties'),
      ...accounts,
    ]);
    await broker.resume();
    return broker;
  }

  file(name: string): string {
    return join(this.folder, name);
  }

  async resume(): Promise<void> {
    const child = (this.process = spawn('java', [...JAVA, 'kafka.Kafka', this.file('server.properties')], {
      stdio: ['ignore', 'ignore', 'pipe'],
    }));
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    await new Promise<void>((resolve, reject) => {
      let said = '';
      child.stderr.on('data', (chunk: Buffer) => {
        said = said.slice(-4000) + chunk.toString();
        if (said.includes('Kafka Server started')) resolve();
      });
      child.once('exit', () => {
        process.off('exit', kill);
        reject(new Error(`the broker did not start: ${said}`));
      });
    });
  }

  async kill(): Promise<void> {
    if (this.process?.kill('SIGKILL')) await once(this.process, 'exit');
    this.process = undefined;
  }

  async remove(): Promise<void> {
    await this.kill();
    await rm(this.folder, { recursive: true, force: true });
  }

  private settings(secured: boolean): Record<string, string | number | boolean> {
    const names = (['plain', 'controller', 'tls', 'sasl'] as const).slice(0, secured ? 4 : 2);
    const listeners = names.map((name) => `${name.toUpperCase()}://${this.addresses[name]}`).join(',');
    return {
      'process.roles': 'broker,controller',
      'node.id': 1,
      'controller.quorum.bootstrap.servers': this.addresses.controller,
      listeners,
      'advertised.listeners': listeners,
      'controller.listener.names': 'CONTROLLER',
      'inter.broker.listener.name': 'PLAIN',
      'listener.security.protocol.map': 'CONTROLLER:PLAINTEXT,PLAIN:PLAINTEXT,TLS:SSL,SASL:SASL_SSL',
      'log.dirs': this.file('data'),
      'auto.create.topics.enable': false,
      'offsets.topic.replication.factor': 1,
      'offsets.topic.num.partitions': 1,
      'transaction.state.log.replication.factor': 1,
      'transaction.state.log.num.partitions': 1,
      'transaction.state.log.min.isr': 1,
      'group.initial.rebalance.delay.ms': 0,
      'group.min.session.timeout.ms': 1000,
      'broker.heartbeat.interval.ms': 500,
      'log.index.size.max.bytes': 2 ** 16,
      'log.cleaner.dedupe.buffer.size': 2 ** 22,
    };
  }

  /** One certificate that signs itself, for the broker and its clients alike. */
  private async security(): Promise<Record<string, string>> {
    const [key, cert] = [this.file('key.pem'), this.file('cert.pem')];
    const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=IP:127.0.0.1'];
    await run('openssl', [
      'req',
      '-x509',
      '-newkey',
      'rsa:2048',
      '-nodes',
      '-days',
      '2',
      '-keyout',
      key,
      '-out',
      cert,
      ...subject,
    ]);
    await writeFile(this.file('both.pem'), [await readFile(key), await readFile(cert)]);
    const scram = 'org.apache.kafka.common.security.scram.ScramLoginModule required;';
    return {
      'ssl.keystore.type': 'PEM',
      'ssl.keystore.location': this.file('both.pem'),
      'ssl.truststore.type': 'PEM',
      'ssl.truststore.location': cert,
      'listener.name.tls.ssl.client.auth': 'required',
      'listener.name.sasl.sasl.enabled.mechanisms': 'PLAIN,SCRAM-SHA-256,SCRAM-SHA-512',
      'listener.name.sasl.plain.sasl.jaas.config': `org.apache.kafka.common.security.plain.PlainLoginModule required user_${ACCOUNT.username}="${ACCOUNT.password}";`,
      'listener.name.sasl.scram-sha-256.sasl.jaas.config': scram,
      'listener.name.sasl.scram-sha-512.sasl.jaas.config': scram,
    };
  }
}
