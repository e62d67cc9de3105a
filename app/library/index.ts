// The package's entry point. Whatever is exported here is kept in every later release.
export { InputError } from '../../railway/input-error.ts';
export type { PlanDocument as Plan } from '../../railway/plan/document.ts';
export type { RunReport as TwinReport } from '../loop.ts';
export type { Verdict } from '../verdict.ts';
export { check, plan, type PlanOptions } from './planning.ts';
export { loadRailway, type Railway, type RailwayOptions } from './railway.ts';
export { openTwin, type Connector, type Report, type Twin, type TwinOptions } from './twin.ts';
