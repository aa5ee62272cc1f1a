import type { BuiltinGroup } from './builtin';
import { groups as documentation } from './documentation';
import { groups as figures } from './figures';
import { gradients } from './gradient';
import { hyperparameters } from './hyper';
import { imports } from './imports';
import { loading } from './loading';
import { modelFiles } from './model-files';
import { networks } from './networks';
import { groups as standard } from './standard';
import { stepping } from './stepping';
import { watching } from './watching';

export const BUILTIN_GROUPS: readonly BuiltinGroup[] = [
  ...standard,
  gradients,
  networks,
  modelFiles,
  stepping,
  watching,
  ...figures,
  hyperparameters,
  loading,
  imports,
  ...documentation,
];
