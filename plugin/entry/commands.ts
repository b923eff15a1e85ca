// Every command, in the order of the help.
import type { CommandSpec } from '../core/commands/spec';
import { AUDIT_COMMAND } from '../features/audit/commands';
import { CHECKOUT_COMMANDS } from '../features/checkout/commands';
import { CI_COMMAND } from '../features/ci/commands';
import { DOCTOR_COMMANDS } from '../features/doctor/commands';
import { EXPORT_COMMAND } from '../features/export/commands';
import { HOOKS_COMMANDS } from '../features/follow-git/commands';
import { INIT_COMMANDS } from '../features/init/commands';
import { INSTALL_COMMAND } from '../features/install/commands';
import { MAP_COMMAND } from '../features/map/commands';
import { QUERY_COMMANDS } from '../features/query/commands';
import { RUN_COMMAND } from '../features/run/commands';
import { UPKEEP_COMMANDS } from '../features/upkeep/commands';

export const COMMANDS: readonly CommandSpec[] = [
  ...CHECKOUT_COMMANDS,
  CI_COMMAND,
  INSTALL_COMMAND,
  RUN_COMMAND,
  ...QUERY_COMMANDS,
  MAP_COMMAND,
  EXPORT_COMMAND,
  AUDIT_COMMAND,
  ...INIT_COMMANDS,
  ...HOOKS_COMMANDS,
  ...UPKEEP_COMMANDS,
  ...DOCTOR_COMMANDS,
];
