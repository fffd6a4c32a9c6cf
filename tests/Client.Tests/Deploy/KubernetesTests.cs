using System.CommandLine;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;
using CalGrid.Client.Commands;
using CalGrid.Client.Output;
using CalGrid.Numerics;
using CalGrid.Silo;
using CalGrid.Silo.Cluster;
using CalGrid.Silo.Settings;
using k8s;
using k8s.Models;

namespace CalGrid.Client.Tests.Deploy;

/// <summary>No cluster is at hand, so the rendered manifests are checked against the programs that they start.</summary>
public sealed class KubernetesTests
{
    [Theory]
    [InlineData("base")]
    [InlineData("overlays/dev")]
    public async Task TheManifests_AgreeWithThePrograms(string folder)
    {
        var objects = await RenderAsync(folder);
        var pods = objects.OfType<V1Deployment>().Select(deployment => deployment.Spec.Template)
            .Concat(objects.OfType<V1StatefulSet>().Select(set => set.Spec.Template))
            .ToDictionary(template => template.Metadata.Labels["app"], template => template.Spec);

        Assert.Equal(["calgrid-serve", "calgrid-silo", "redis"], pods.Keys.Order());
        Assert.All(pods.Values, IsLockedDown);
        Assert.All([pods["calgrid-silo"], pods["calgrid-serve"]], pod => StartsItsProgram(pod, objects.OfType<V1ConfigMap>().Single()));
        PortsAreReachable(objects, pods);
        Assert.Matches(
            "--port 6379 --dir /data --appendonly yes .*--maxmemory-policy noeviction",
            pods["redis"].Containers[0].Command[^1]);
        Assert.Equal(
            ("data", "/data"),
            (
                objects.OfType<V1StatefulSet>().Single().Spec.VolumeClaimTemplates[0].Name(),
                pods["redis"].Containers[0].VolumeMounts[0].MountPath));
        Assert.Equal("calgrid-silo", objects.OfType<V2HorizontalPodAutoscaler>().Single().Spec.ScaleTargetRef.Name);
        Assert.Equal(
            ["calgrid-serve", "calgrid-silo"],
            objects.OfType<V1PodDisruptionBudget>().Select(budget => budget.Spec.Selector.MatchLabels["app"]).Order());
        Assert.Empty(objects.OfType<V1Secret>());
    }

    [Fact]
    public void TheParser_RefusesAMisspeltField() =>
        Assert.ThrowsAny<Exception>(() =>
            KubernetesYaml.LoadAllFromString("apiVersion: v1\nkind: Service\nspec:\n  selectr: {}\n", strict: true));

    private static async Task<List<object>> RenderAsync(string folder)
    {
        // Some builds of kubectl ask their cluster for its version first. This one is given a stand-in that hangs up.
        var program = Needs.Program("kubectl");
        using var scratch = new ScratchFolder();
        using var standIn = new TcpListener(IPAddress.Loopback, 0);
        standIn.Start();
        _ = standIn.AcceptSocketAsync().ContinueWith(accepted => accepted.Result.Dispose(), TaskContinuationOptions.OnlyOnRanToCompletion);
        var config = scratch.Write("config", $$"""
            { "apiVersion": "v1", "kind": "Config", "current-context": "test",
              "contexts": [{ "name": "test", "context": { "cluster": "test" } }],
              "clusters": [{ "name": "test", "cluster": { "server": "http://{{standIn.LocalEndpoint}}" } }] }
            """);
        var manifests = Path.Combine(Repository.Root, "deploy", "k8s", folder);
        using var kubectl = new ToolProcess(program, ["kustomize", manifests], ("KUBECONFIG", config));
        return KubernetesYaml.LoadAllFromString((await kubectl.WaitAsync()).Expect(0).Out, strict: true);
    }

    private static void IsLockedDown(V1PodSpec pod)
    {
        var container = Assert.Single(pod.Containers);
        Assert.True(pod.SecurityContext.RunAsNonRoot == true && container.SecurityContext.ReadOnlyRootFilesystem == true);
        Assert.True(pod.EnableServiceLinks == false && container.SecurityContext.AllowPrivilegeEscalation == false);
        Assert.DoesNotContain("cpu", container.Resources.Limits.Keys);
        Assert.All(container.Env.Where(variable => Regex.IsMatch(variable.Name, "PASSWORD|KEYS")), variable =>
            Assert.NotNull(variable.ValueFrom.SecretKeyRef));
        Assert.True(pod.TerminationGracePeriodSeconds > SiloCommand.StopTimeout.TotalSeconds);
    }

    private static void StartsItsProgram(V1PodSpec pod, V1ConfigMap shared)
    {
        var container = pod.Containers[0];
        var isSilo = container.Name == "silo";
        var parsed = (
            isSilo
                ? SiloCommand.AddTo(new RootCommand(), null)
                : CommandList.Build(new Terminal(TextWriter.Null, TextWriter.Null), ["serve"])).Parse([.. container.Args]);
        int PortOf(string name) => container.Ports.Single(port => port.Name == name).ContainerPort;
        var program = (isSilo ? typeof(SiloCommand) : typeof(CommandLine)).Assembly.GetName().Name;

        Assert.Empty(parsed.Errors);
        Assert.EndsWith($"/{program}.dll", container.Command[1]);
        Assert.Contains(
            $"-o {container.Command[1][..container.Command[1].LastIndexOf('/')]}",
            File.ReadAllText(Path.Combine(Repository.Root, "deploy", "Dockerfile")));
        Assert.Matches($"^calgrid:(dev|{Product.Version})$", container.Image);
        Assert.Equal(PortOf("http"), new Uri(parsed.GetValue<string>("--urls")).Port);
        Assert.True(
            !isSilo
                || (parsed.GetValue<string>("--port"), parsed.GetValue<string>("--gateway-port"))
                    == ($"{PortOf("silo")}", $"{PortOf("gateway")}"));
        Assert.Equal(
            [(SiloProbes.Ready, "http"), (SiloProbes.Ready, "http"), (SiloProbes.Live, "http")],
            new[] { container.StartupProbe, container.ReadinessProbe, container.LivenessProbe }.Select(probe =>
                (probe.HttpGet.Path, probe.HttpGet.Port.ToString())));

        var known = SettingSources.KeysOf(isSilo ? typeof(HostSettings) : typeof(ClientSettings))
            .Select(key => SettingSources.Prefix + key.Replace(":", "__").ToUpperInvariant())
            .Append("CALGRID_LOGGING__CONSOLE__FORMATTERNAME");
        Assert.Equal(shared.Name(), container.EnvFrom.Single().ConfigMapRef.Name);
        Assert.Empty(shared.Data.Keys.Concat(container.Env.Select(variable => variable.Name)).Except(known));
        Assert.All(
            shared.Data.Where(entry => entry.Key.Contains("TLS")),
            entry => Assert.StartsWith(container.VolumeMounts.Single(mount => mount.Name == "tls").MountPath + "/", entry.Value));
    }

    private static void PortsAreReachable(List<object> objects, Dictionary<string, V1PodSpec> pods)
    {
        var services = objects.OfType<V1Service>().ToList();
        Assert.All(services, service =>
            Assert.Contains(pods[service.Spec.Selector["app"]].Containers[0].Ports, port =>
                port.Name == service.Spec.Ports.Single().TargetPort.ToString()));
        Assert.Contains(
            objects.OfType<V1ConfigMap>().Single().Data["CALGRID_REDIS"],
            services.Select(service => $"{service.Name()}:{service.Spec.Ports[0].Port}"));
        Assert.Equal(
            pods.SelectMany(pod => pod.Value.Containers[0].Ports.Select(port => $"{pod.Key}:{port.ContainerPort}")).Order(),
            objects
                .OfType<V1NetworkPolicy>()
                .SelectMany(policy =>
                    policy.Spec.Ingress.Select(rule => $"{policy.Spec.PodSelector.MatchLabels["app"]}:{rule.Ports.Single().Port}"))
                .Order());
    }
}
