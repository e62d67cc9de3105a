import { z } from 'zod';

const call = z.object({
  trip: z.string(),
  serviceDate: z.string(),
  startTime: z.string(),
  call: z.int().describe("Its position among the trip's calls"),
  station: z.string(),
  timetabled: z.string(),
  expected: z.string().describe('The arrival'),
});

export const forecastSchema = z.object({
  at: z.string(),
  trains: z.array(
    z.object({
      train: z.string().describe('As its feed names it'),
      state: z
        .enum(['waiting', 'standing', 'running'])
        .describe('It waits for its trip to start, stands at a place, or is between two'),
      delaySeconds: z.number().describe('Against the timetable, at its latest report'),
      calls: z.array(call).describe('Its stops in the next hour, on this trip and those after it'),
    }),
  ),
});

export type Forecast = z.output<typeof forecastSchema>;
