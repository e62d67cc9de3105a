import { createHash } from 'node:crypto';

const SEAL = '# By this checksum, import knows whether the file has been edited and must be kept: ';

export function sealed(text: string): string {
  return `${text}\n${SEAL}${createHash('sha256').update(text).digest('hex').slice(0, 16)}\n`;
}

/** Whether the text is just as `sealed` left it. */
export function isUnedited(text: string): boolean {
  return text === sealed(text.slice(0, text.lastIndexOf(`\n${SEAL}`)));
}
