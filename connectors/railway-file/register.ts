import { didYouMean } from '../../railway/nearest.ts';
import type { YamlFile, YamlPath } from '../text/yaml-file.ts';

type Faults = Pick<YamlFile<unknown>, 'fault'>;

/** The ids of one kind of thing in a file, numbered in the order in which they are declared. */
export class Register<Index extends number> {
  private readonly indices = new Map<string, Index>();
  private readonly file: Faults;
  private readonly kind: string;

  constructor(file: Faults, kind: string) {
    this.file = file;
    this.kind = kind;
  }

  declare(id: string, at: YamlPath): Index {
    if (this.indices.has(id)) throw this.file.fault(at, `there is already a ${this.kind} with the id "${id}"`);
    const index = this.indices.size as Index;
    this.indices.set(id, index);
    return index;
  }

  find(id: string, at: YamlPath): Index {
    const index = this.indices.get(id);
    if (index !== undefined) return index;
    throw this.file.fault(at, `there is no ${this.kind} with the id "${id}"${didYouMean(id, this.indices.keys())}`);
  }
}
