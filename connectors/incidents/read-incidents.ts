import { z } from 'zod';
import { FieldError } from '../../railway/field-error.ts';
import { incidentFrom } from '../../railway/incident-from.ts';
import { incidentReportSchema, type IncidentReport } from '../../railway/incident-report.ts';
import type { Incident } from '../../railway/incident.ts';
import type { Railway } from '../../railway/railway.ts';
import { readYamlFile, type YamlFile } from '../text/yaml-file.ts';

const MOST_INCIDENTS = 1000;

export const incidentsSchema = z
  .array(incidentReportSchema, 'this file is a list of incidents, each beginning like "- kind: blockage"')
  .max(MOST_INCIDENTS, `it lists more than the limit of ${MOST_INCIDENTS} incidents`);

/** Reads an incidents file, in YAML or JSON. One with no `id` is named by its position: `incident-1` and so on. */
export async function readIncidents(path: string, railway: Railway): Promise<Incident[]> {
  return incidentsIn(await readYamlFile(path, incidentsSchema, { scalarsAsText: true }), railway);
}

export function incidentsIn(file: YamlFile<readonly IncidentReport[]>, railway: Railway): Incident[] {
  const ids = new Set<string>();
  return file.value.map((report, index) => {
    try {
      const incident = incidentFrom(railway, report, `incident-${index + 1}`);
      if (ids.has(incident.id)) throw new FieldError(['id'], `an earlier incident is also called "${incident.id}"`);
      ids.add(incident.id);
      return incident;
    } catch (error) {
      throw error instanceof FieldError ? file.fault([index, ...error.path], error.message) : error;
    }
  });
}
