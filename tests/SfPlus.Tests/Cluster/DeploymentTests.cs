using System.Collections.Concurrent;
using System.Net;
using System.Text;
using Google.Protobuf;
using k8s;
using k8s.Models;

namespace SfPlus.Tests.Cluster;

[Collection<RealProcesses>]
public sealed class DeploymentTests : ClusterSandbox
{
    [Fact]
    public void The_manifests_are_strictly_valid_and_agree_with_each_other()
    {
        string kustomization = File.ReadAllText(Repository.At("k8s/kustomization.yaml"));
        Assert.All(
            Directory.GetFiles(Repository.At("k8s"), "*.yaml").Select(Path.GetFileName).Except(["kustomization.yaml"]),
            name => Assert.Contains($"- {name}", kustomization)
        );
        (V1Service service, V1NetworkPolicy policy, V1PersistentVolumeClaim claim) = (
            Load<V1Service>("service"),
            Load<V1NetworkPolicy>("network-policy"),
            Load<V1PersistentVolumeClaim>("volume")
        );
        V1PodTemplateSpec[] pods = [Load<V1Job>("coordinator").Spec.Template, Load<V1Job>("nodes").Spec.Template];
        Assert.Subset(pods[0].Metadata.Labels.ToHashSet(), service.Spec.Selector.ToHashSet());
        Assert.Contains(
            $"--join={service.Metadata.Name}:{service.Spec.Ports[0].Port}",
            pods[1].Spec.Containers[0].Args
        );
        Assert.Contains(pods[0].Spec.Volumes, volume => volume.PersistentVolumeClaim?.ClaimName == claim.Metadata.Name);
        Assert.All(pods, pod =>
        {
            V1Container container = Assert.Single(pod.Spec.Containers);
            Assert.Equal((true, "Never"), (pod.Spec.SecurityContext.RunAsNonRoot, pod.Spec.RestartPolicy));
            Assert.Equal(["cpu", "memory"], container.Resources.Requests.Keys);
            Assert.Equal(
                pod.Spec.Volumes.Select(volume => volume.Name),
                container.VolumeMounts.Select(mount => mount.Name)
            );
            Assert.Contains(
                $"- name: {pod.Spec.Volumes.Single(volume => volume.Secret is not null).Secret.SecretName}\n",
                kustomization
            );
            Assert.Subset(pod.Metadata.Labels.ToHashSet(), policy.Spec.PodSelector.MatchLabels.ToHashSet());
            Assert.Contains(policy.Spec.Ingress[0].Ports, port =>
                port.Port.Value == $"{container.Ports[0].ContainerPort}"
            );
            Assert.Contains($"ENTRYPOINT [\"{container.Command[0]}\"]", File.ReadAllText(Repository.At("Dockerfile")));
        });
        Assert.ThrowsAny<Exception>(() =>
            KubernetesYaml.Deserialize<V1Job>(
                File.ReadAllText(Repository.At("k8s/nodes.yaml")).Replace("parallelism:", "paralelism:"),
                strict: true
            )
        );
    }

    [Fact]
    public void The_containers_own_arguments_run_and_a_second_pod_resumes()
    {
        // Only the mounts, the addresses and the study's size are changed.
        MakeCertificates("certs");
        string nodeAddress = Child.FreeAddress();
        Child Pod(string manifest, string role) =>
            Spawn(
                Child.Sfplus,
                [
                    .. Load<V1Job>(manifest)
                        .Spec.Template.Spec.Containers[0]
                        .Args.Select(argument =>
                            argument
                                .Replace("=/tls", $"={At($"certs/{role}")}")
                                .Replace("=/data/run", $"={At("r")}")
                                .Replace("200000", "5000")
                                .Replace("0.0.0.0:7700", Address)
                                .Replace("sfplus-coordinator:7700", Address)
                                .Replace("0.0.0.0:7701", nodeAddress)
                        ),
                ]
            );

        (Child first, Child node) = (Pod("coordinator", "coordinator"), Pod("nodes", "node"));
        AwaitResults(first);
        first.Signal("TERM");
        Assert.Equal(130, first.Finish().ExitCode);
        Pod("coordinator", "coordinator").Finish().Succeeds();
        node.Finish().Succeeds();
        AssertSameAsPlainRun("--series 5000");
    }

    [Fact]
    public void The_local_cluster_script_runs_a_study()
    {
        Spawn(
                "bash",
                [Repository.At("scripts/local-cluster.sh"), "2", "--series", "50", "--out", "r"],
                $"SFPLUS={Child.Sfplus}",
                $"PORT={Address.Split(':')[1]}"
            )
            .Finish()
            .Succeeds();
        AssertSameAsPlainRun("--series 50");
    }

    [Fact]
    public void One_trace_spans_the_coordinator_and_a_node_and_metrics_and_logs_arrive()
    {
        string collector = $"http://{Child.FreeAddress()}/";
        using var listener = new HttpListener { Prefixes = { collector } };
        listener.Start();
        ConcurrentBag<(string Path, byte[] Body)> received = [];
        _ = Task.Run(async () =>
        {
            for (HttpListenerContext call; ; call.Response.Close())
            {
                call = await listener.GetContextAsync();
                using var body = new MemoryStream();
                await call.Request.InputStream.CopyToAsync(body);
                received.Add((call.Request.Url.AbsolutePath, body.ToArray()));
            }
        });

        string[] environment =
        [
            $"OTEL_EXPORTER_OTLP_ENDPOINT={collector}",
            "OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf",
        ];
        Assert.All([Coordinator("--series 100", environment), Node("", environment)], child =>
            child.Finish().Succeeds()
        );

        // ExportTraceServiceRequest: 1 resource_spans { 1 resource, 2 scope_spans { 2 spans { 1 trace_id, 5 name } } }.
        (string Service, string Name, string Trace)[] spans =
        [
            .. from call in received
            where call.Path == "/v1/traces"
            from source in Fields(call.Body, 1)
            from span in Fields(source, 2).SelectMany(scope => Fields(scope, 2))
            select (
                Text(Fields(source, 1)).Contains("sfplus-node") ? "node" : "coordinator",
                Text(Fields(span, 5)),
                Convert.ToHexString(Fields(span, 1).Single())
            ),
        ];
        Assert.Equal(
            [("coordinator", "study"), ("coordinator", "write"), ("node", "shard")],
            spans.Select(span => (span.Service, span.Name)).Distinct().Order()
        );
        Assert.Single(spans.DistinctBy(span => span.Trace));
        string metrics = Text(received.Where(call => call.Path == "/v1/metrics").Select(call => call.Body));
        Assert.All(["cases", "iterations", "fallbacks", "shards.in_flight", "nodes", "shard.solve_time"], name =>
            Assert.Contains($"sfplus.{name}", metrics)
        );
        Assert.Contains(
            "joined with 1 thread",
            Text(received.Where(call => call.Path == "/v1/logs").Select(call => call.Body))
        );
    }

    [Fact]
    public void Prometheus_scrapes_the_metrics()
    {
        (string target, string web) = (Child.FreeAddress(), Child.FreeAddress());
        Write(
            "prometheus.yml",
            $"scrape_configs:\n  - job_name: sfplus\n    scrape_interval: 1s\n    static_configs:\n      - targets: ['{target}']\n"
        );
        Child prometheus = Spawn(
            Repository.Tool("prometheus"),
            ["--config.file=prometheus.yml", "--storage.tsdb.path=data", $"--web.listen-address={web}"]
        );
        Child run = Start($"run --series 1000000 --threads 1 --prometheus {target} --out @r");
        prometheus.Until("ready to receive web requests");
        using var client = new HttpClient(new HttpClientHandler { UseProxy = false });
        string Ask() =>
            client
                .GetStringAsync(
                    $"http://{web}/api/v1/query?query={Uri.EscapeDataString("sfplus_cases_total{status='optimal',rung='1'} > 0")}"
                )
                .GetAwaiter()
                .GetResult();
        run.Until(() => Ask().Contains("\"value\""));
        Assert.Contains("sfplus_cases_total", Ask());
    }

    private static T Load<T>(string name) =>
        KubernetesYaml.Deserialize<T>(File.ReadAllText(Repository.At($"k8s/{name}.yaml")), strict: true);

    private static string Text(IEnumerable<byte[]> parts) => string.Concat(parts.Select(Encoding.UTF8.GetString));

    private static IEnumerable<byte[]> Fields(byte[] message, int number)
    {
        using var input = new CodedInputStream(message);
        for (uint tag; (tag = input.ReadTag()) != 0; )
        {
            if (tag == WireFormat.MakeTag(number, WireFormat.WireType.LengthDelimited))
            {
                yield return input.ReadBytes().ToByteArray();
            }
            else
            {
                input.SkipLastField();
            }
        }
    }
}
