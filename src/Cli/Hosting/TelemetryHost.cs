using System.Net;
using Microsoft.Extensions.Logging;
using OpenTelemetry;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;
using SfPlus.Studies;

namespace SfPlus.Cli.Hosting;

/// <summary>Starts the exporters that were asked for, by the OTEL_* variables or by --prometheus, and no others.</summary>
internal static class TelemetryHost
{
    /// <summary>Null if nothing was asked for. Disposing flushes.</summary>
    public static IDisposable? Start(Invocation invocation, string role)
    {
        Endpoint? prometheus = Endpoint.Read(invocation.Given, Opt.Prometheus, 9464);
        if (prometheus is not null)
        {
            ClusterHost.RequireFree(prometheus, Opt.Prometheus);
        }

        return prometheus is not null || Exports("TRACES") || Exports("METRICS") || Exports("LOGS")
            ? Build(invocation.Terminal, role, prometheus)
            : null;
    }

    private static bool Exports(string signal)
    {
        static string? Variable(string name) =>
            Environment.GetEnvironmentVariable(name)?.Trim().ToLowerInvariant() is [_, ..] value ? value : null;
        return Variable("OTEL_SDK_DISABLED") != "true"
            && (
                Variable($"OTEL_{signal}_EXPORTER")?.Split(',').Contains("otlp")
                ?? (Variable("OTEL_EXPORTER_OTLP_ENDPOINT") ?? Variable($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT"))
                    is not null
            );
    }

    private static OpenTelemetrySdk Build(Terminal terminal, string role, Endpoint? prometheus)
    {
        OpenTelemetrySdk sdk = OpenTelemetrySdk.Create(builder =>
        {
            builder.ConfigureResource(resource =>
                resource
                    .AddService(
                        $"sfplus-{role}",
                        serviceVersion: Product.Version,
                        serviceInstanceId: $"{Environment.MachineName}/{Environment.ProcessId}"
                    )
                    .AddEnvironmentVariableDetector()
            );
            builder.WithTracing(traces => _ = Exports("TRACES") ? traces.AddSource(Telemetry.Name) : traces);
            builder.WithMetrics(metrics =>
            {
                _ = Exports("METRICS") || prometheus is not null ? metrics.AddMeter(Telemetry.Name) : metrics;
                _ = prometheus is null
                    ? metrics
                    : metrics.AddPrometheusHttpListener(options =>
                        options.ConfigureHttpListener = (_, listener) => Serve(listener, prometheus)
                    );
            });
            Export(builder);
        });
        if (Exports("LOGS"))
        {
            ILogger logger = sdk.GetLoggerFactory().CreateLogger(Telemetry.Name);
            terminal.LogListener = line => logger.Log(LogLevel.Information, default, line, null, (text, _) => text);
        }

        return sdk;
    }

    /// <summary>The SDK reads the variables of a single signal only if it exports all three, so they are read here.</summary>
    private static void Export(IOpenTelemetryBuilder builder)
    {
        static void Configure(OpenTelemetry.Exporter.OtlpExporterOptions options, string signal)
        {
            string? Own(string setting) =>
                Environment.GetEnvironmentVariable($"OTEL_EXPORTER_OTLP_{signal}_{setting}") is [_, ..] value
                    ? value
                    : null;
            options.Protocol = Own("PROTOCOL") switch
            {
                "grpc" => OpenTelemetry.Exporter.OtlpExportProtocol.Grpc,
                "http/protobuf" => OpenTelemetry.Exporter.OtlpExportProtocol.HttpProtobuf,
                _ => options.Protocol,
            };
            options.Headers = Own("HEADERS") ?? options.Headers;
            if (Own("ENDPOINT") is string endpoint)
            {
                options.Endpoint = Uri.TryCreate(endpoint, UriKind.Absolute, out Uri? uri)
                    ? uri
                    : throw new InputException(
                        $"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT is not a URL. Give one such as http://127.0.0.1:4317."
                    );
            }
        }

        _ = Exports("TRACES")
            ? builder.WithTracing(traces => traces.AddOtlpExporter("traces", options => Configure(options, "TRACES")))
            : builder;
        _ = Exports("METRICS")
            ? builder.WithMetrics(metrics =>
                metrics.AddOtlpExporter("metrics", options => Configure(options, "METRICS"))
            )
            : builder;
        _ = Exports("LOGS")
            ? builder.WithLogging(logs => logs.AddOtlpExporter("logs", options => Configure(options, "LOGS")))
            : builder;
    }

    private static void Serve(HttpListener listener, Endpoint address)
    {
        listener.Prefixes.Clear();
        listener.Prefixes.Add($"http://{(address.IsEveryAddress ? $"*:{address.Port}" : address)}/metrics/");
    }
}
