import { spawnSync } from 'node:child_process';
import { mkdtemp, rm, statfs, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const MEGABYTES = 768;

/** A temporary folder that is a file system of its own, where mounting is allowed, so that it can safely be filled. */
export class SmallDisk {
  readonly folder: string;
  readonly canFill: boolean;

  private constructor(folder: string) {
    this.folder = folder;
    this.canFill = spawnSync('mount', ['-t', 'tmpfs', '-o', `size=${MEGABYTES}m`, 'tmpfs', folder]).status === 0;
  }

  static async make(): Promise<SmallDisk> {
    return new SmallDisk(await mkdtemp(join(tmpdir(), 'turnback-disk-')));
  }

  async fill(): Promise<void> {
    if (!this.canFill) throw new Error('this folder is on a shared disk');
    const { bavail, bsize } = await statfs(this.folder);
    await writeFile(join(this.folder, 'filler'), Buffer.alloc((bavail + 1024) * bsize), { flag: 'a' }).catch(
      () => undefined,
    );
  }

  free(): Promise<void> {
    return rm(join(this.folder, 'filler'));
  }

  async remove(): Promise<void> {
    if (this.canFill) spawnSync('umount', ['--lazy', this.folder]);
    await rm(this.folder, { recursive: true, force: true });
  }
}
