using System.Net;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using SfPlus.Studies;

namespace SfPlus.Clustering;

/// <summary>The exporters that were asked for, by the OTEL_* variables or with an address for Prometheus.</summary>
internal sealed class TelemetryExporters : IDisposable
{
    // The three signals, as the names of the variables spell them.
    private const string Traces = "TRACES";
    private const string Metrics = "METRICS";
    private const string Logs = "LOGS";

    private readonly OpenTelemetrySdk sdk;
    private readonly ILogger? logger;

    private TelemetryExporters(string role, Endpoint? prometheus)
    {
        sdk = OpenTelemetrySdk.Create(builder =>
        {
            builder.ConfigureResource(resource =>
                resource
                    .AddService(
                        $"sfplus-{role}",
                        serviceVersion: Product.Version,
                        serviceInstanceId: Telemetry.ProcessName
                    )
                    .AddEnvironmentVariableDetector()
            );
            AddOtlp(builder);
            if (prometheus is not null)
            {
                AddPrometheus(builder, prometheus);
            }
        });
        logger = IsExported(Logs) ? sdk.GetLoggerFactory().CreateLogger(Telemetry.Name) : null;
    }

    /// <summary>Null if nothing was asked for, in which case OpenTelemetry is not even loaded.</summary>
    public static TelemetryExporters? Start(string role, Endpoint? prometheus)
    {
        bool isWanted = prometheus is not null || IsExported(Traces) || IsExported(Metrics) || IsExported(Logs);
        return isWanted ? new TelemetryExporters(role, prometheus) : null;
    }

    /// <summary>Exports a line of the log, if logs were asked for.</summary>
    public void Log(string line) =>
        logger?.Log(LogLevel.Information, eventId: default, line, exception: null, (text, _) => text);

    /// <summary>Sends what is still waiting.</summary>
    public void Dispose() => sdk.Dispose();

    private static string? Variable(string name)
    {
        string? value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrWhiteSpace(value) ? null : value.Trim();
    }

    private static bool IsExported(string signal)
    {
        if (string.Equals(Variable("OTEL_SDK_DISABLED"), "true", StringComparison.OrdinalIgnoreCase))
        {
            return false;
        }

        if (Variable($"OTEL_{signal}_EXPORTER") is string exporters)
        {
            return exporters.Split(',').Contains("otlp", StringComparer.OrdinalIgnoreCase);
        }

        return Variable("OTEL_EXPORTER_OTLP_ENDPOINT") is not null
            || Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT") is not null;
    }

    private static void AddOtlp(IOpenTelemetryBuilder builder)
    {
        if (IsExported(Traces))
        {
            builder.WithTracing(traces =>
                traces.AddSource(Telemetry.Name).AddOtlpExporter(Traces, options => Configure(options, Traces))
            );
        }

        if (IsExported(Metrics))
        {
            builder.WithMetrics(metrics =>
                metrics.AddMeter(Telemetry.Name).AddOtlpExporter(Metrics, options => Configure(options, Metrics))
            );
        }

        if (IsExported(Logs))
        {
            builder.WithLogging(logs => logs.AddOtlpExporter(Logs, options => Configure(options, Logs)));
        }
    }

    /// <summary>
    /// The SDK reads the variables of a single signal only if it exports all three, so they are read here.
    /// </summary>
    private static void Configure(OtlpExporterOptions options, string signal)
    {
        string prefix = $"OTEL_EXPORTER_OTLP_{signal}";
        options.Headers = Variable($"{prefix}_HEADERS") ?? options.Headers;
        options.Protocol = Variable($"{prefix}_PROTOCOL") switch
        {
            "grpc" => OtlpExportProtocol.Grpc,
            "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
            _ => options.Protocol,
        };
        if (Variable($"{prefix}_ENDPOINT") is string endpoint)
        {
            if (!Uri.TryCreate(endpoint, UriKind.Absolute, out Uri? uri))
            {
                throw new InputException($"{prefix}_ENDPOINT is not a URL. Give one such as http://127.0.0.1:4317.");
            }

            options.Endpoint = uri;
        }
    }

    private static void AddPrometheus(IOpenTelemetryBuilder builder, Endpoint address)
    {
        void Serve(HttpListener listener)
        {
            string authority = address.IsEveryAddress ? $"*:{address.Port}" : address.ToString();
            listener.Prefixes.Clear();
            listener.Prefixes.Add($"http://{authority}/metrics/");
        }

        builder.WithMetrics(metrics =>
            metrics
                .AddMeter(Telemetry.Name)
                .AddPrometheusHttpListener(options => options.ConfigureHttpListener = (_, listener) => Serve(listener))
        );
    }
}
