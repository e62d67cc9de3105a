import { randomUUID } from 'node:crypto';
import { metrics } from '@opentelemetry/api';
import { setGlobalErrorHandler } from '@opentelemetry/core';
import { PrometheusSerializer } from '@opentelemetry/exporter-prometheus';
import { resourceFromAttributes } from '@opentelemetry/resources';
import {
  AggregationTemporality,
  InstrumentType,
  MeterProvider,
  MetricReader,
  PeriodicExportingMetricReader,
  type IMetricReader,
} from '@opentelemetry/sdk-metrics';
import type { Seconds } from '../../railway/time.ts';

const EXPORT_TIMEOUT_MS = 3000;

export interface TelemetrySettings {
  /** A collector's OTLP/HTTP address. Without one, nothing is sent and no trace is recorded. */
  readonly otlpUrl?: string;
  readonly otlpHeaders?: Readonly<Record<string, string>>;
  readonly every: Seconds;
}

export interface Telemetry {
  /** In Prometheus's text format. */
  metricsText(): Promise<string>;
  /** Sends what is left. */
  close(): Promise<void>;
}

export async function startTelemetry(
  settings: TelemetrySettings,
  onFault: (cause: string) => void,
): Promise<Telemetry> {
  const resource = resourceFromAttributes({ 'service.name': 'turnback', 'service.instance.id': randomUUID() });
  const scraped = new Scraped({ aggregationTemporalitySelector: temporalityOf });
  const readers: IMetricReader[] = [scraped];
  const providers: { shutdown(): Promise<void> }[] = [];
  setGlobalErrorHandler((error) => onFault(typeof error === 'string' ? error : (error.message ?? String(error.code))));

  if (settings.otlpUrl !== undefined) {
    const [{ OTLPMetricExporter }, { OTLPTraceExporter }, { BatchSpanProcessor, NodeTracerProvider }] =
      await Promise.all([
        import('@opentelemetry/exporter-metrics-otlp-http'),
        import('@opentelemetry/exporter-trace-otlp-http'),
        import('@opentelemetry/sdk-trace-node'),
      ]);
    const [base, headers] = [settings.otlpUrl.replace(/\/+$/, ''), { ...settings.otlpHeaders }];
    const exporter = new OTLPMetricExporter({ url: `${base}/v1/metrics`, headers, timeoutMillis: EXPORT_TIMEOUT_MS });
    exporter.selectAggregationTemporality = temporalityOf;
    readers.push(new PeriodicExportingMetricReader({ exporter, exportIntervalMillis: 1000 * settings.every }));
    const spans = new OTLPTraceExporter({ url: `${base}/v1/traces`, headers, timeoutMillis: EXPORT_TIMEOUT_MS });
    const tracing = new NodeTracerProvider({ resource, spanProcessors: [new BatchSpanProcessor(spans)] });
    tracing.register();
    providers.push(tracing);
  }

  const metering = new MeterProvider({ resource, readers });
  metrics.setGlobalMeterProvider(metering);
  const serializer = new PrometheusSerializer();
  return {
    metricsText: async () => serializer.serialize((await scraped.collect()).resourceMetrics),
    close: async () => void (await Promise.allSettled([...providers, metering].map((each) => each.shutdown()))),
  };
}

/** A cumulative gauge would keep its last value for ever, even after another process had taken over its railway. */
function temporalityOf(type: InstrumentType): AggregationTemporality {
  return type === InstrumentType.OBSERVABLE_GAUGE ? AggregationTemporality.DELTA : AggregationTemporality.CUMULATIVE;
}

class Scraped extends MetricReader {
  protected onForceFlush(): Promise<void> {
    return Promise.resolve();
  }

  protected onShutdown(): Promise<void> {
    return Promise.resolve();
  }
}
