import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import type { Command } from 'commander';
import { checkPrefix, DEFAULT_PREFIX } from '../../infra/stream/stream.ts';
import { asyncApi, jsonSchemas } from '../event-documents.ts';
import { printJson, printLines, writeOutput } from '../output.ts';
import { packagePath } from '../package-path.ts';

export function addSchemas(program: Command): void {
  program
    .command('schemas')
    .description('print the AsyncAPI document of the events, or write it with a JSON Schema for each type')
    .option('--out <dir>', 'write them here')
    .option('--prefix <prefix>', 'of the topics', DEFAULT_PREFIX)
    .addHelpText('after', '\nExample:\n  turnback schemas --out schemas')
    .action(schemas);
}

async function schemas({ out, prefix }: { out?: string; prefix: string }): Promise<void> {
  const { version } = JSON.parse(await readFile(packagePath('package.json'), 'utf8')) as { version: string };
  const api = asyncApi(checkPrefix(prefix), version);
  if (out === undefined) return printJson(api);
  const files = [
    ['asyncapi.json', api] as const,
    ...[...jsonSchemas()].map(([type, schema]) => [`${type}.schema.json`, schema] as const),
  ];
  for (const [name, document] of files) await writeOutput(join(out, name), `${JSON.stringify(document, null, 2)}\n`);
  printLines([`Wrote ${files.length} files to ${out}.`]);
}
