using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace CalGrid.Client.Tests.Cluster;

public sealed class ClusterSecurityTests
{
    [Fact]
    public async Task OnlyAClientWithTheClustersCertificate_GetsIn()
    {
        using var cluster = new RealCluster();
        await cluster.StartRedisAsync();
        var ours = WriteCertificates(cluster.Folder, "ours");
        var theirs = WriteCertificates(cluster.Folder, "theirs");
        await Task.WhenAll(cluster.StartSiloAsync(ours), cluster.StartSiloAsync(ours));

        // The impostor trusts our silos, so that it is the silos that must refuse it.
        await File.AppendAllTextAsync(theirs[^1], "\n" + await File.ReadAllTextAsync(ours[^1]));
        var runs = await Task.WhenAll(
            Task.Run(() => cluster.RunAsync("jobs list")),
            Task.Run(() => cluster.RunAsync("jobs list", theirs)),
            Task.Run(() => cluster.RunAsync("calibrate --model gaussian", [Repository.Sample("fx8_daily.csv"), .. ours])));

        Assert.Contains("they require TLS", runs[0].Expect(1).Error);
        Assert.Contains("they refuse this certificate", runs[1].Expect(1).Error);
        runs[2].Expect(0);
    }

    [Fact]
    public async Task ThePassword_IsNeverLogged_AndRetentionPrunesByItself()
    {
        const string Secret = "s3cret-for-this-test";
        using var cluster = new RealCluster();
        await cluster.StartRedisAsync("--requirepass", Secret, "--maxmemory-policy", "allkeys-lru");
        (string, string)[] password = [("CALGRID_REDISPASSWORD", Secret)];
        Task<ToolRun> Run(params string[] words) => cluster.Own(ToolProcess.CalGrid([.. words, .. cluster.Flags], password)).WaitAsync();
        var silo = await cluster.StartSiloAsync(null, [.. password, ("CALGRID_LOGGING__LOGLEVEL__ORLEANS", "Debug")]);

        var refused = await cluster.RunAsync("jobs list");
        (await Run("calibrate", Repository.Sample("gbpusd_daily.csv"), "--model", "gaussian")).Expect(0);
        var pruning = await cluster.StartSiloAsync(null, [.. password, ("CALGRID_RETENTION__JOBS", "0h")]);
        silo.Signal("TERM");
        await pruning.PrintsAsync("Pruned 1 jobs, 0 fits");

        Assert.Contains("refused the password", refused.Expect(1).Error);
        Assert.Contains("maxmemory-policy noeviction", silo.Error);
        Assert.DoesNotContain(Secret, silo.Error + silo.Out + pruning.Error);
    }

    // 192.0.2.1 is reserved for documentation; the silo refuses before it opens any socket.
    [Theory]
    [InlineData("--redis 127.0.0.1:1 --address 192.0.2.1", "accept that with --allow-unencrypted")]
    [InlineData("--redis 127.0.0.1:1 --address 0.0.0.0", "Address must be an IP address of this machine")]
    [InlineData("--redis 127.0.0.1:1 --port 70000", "Port must be from 1 to 65535")]
    [InlineData("--redis 127.0.0.1:1 --threads many", "Grid:Threads")]
    [InlineData("--redis 127.0.0.1:1 --tls-key key.pem", "TLS needs all three")]
    [InlineData("--redis 127.0.0.1:1,pasword=hunter2", "It is not shown")]
    [InlineData("--threads 1", "give --redis HOST:PORT")]
    public async Task ASettingThatIsUnsafeOrWrong_StopsTheSiloAtOnce(string flags, string cause)
    {
        var run = (await Tool.RunAsync(["silo", .. flags.Split(' ')])).Expect(2);

        Assert.Contains(cause, run.Error);
        Assert.DoesNotContain("hunter2", run.Error);
    }

    [Fact]
    public async Task AMisspeltKeyInTheFile_GetsASuggestion()
    {
        using var folder = new ScratchFolder();

        var run = await Tool.RunAsync(["silo", "--config", folder.Write("bad.json", """{ "Tls": { "Certifcate": "a.pem" } }""")]);

        Assert.Contains("Did you mean 'Tls:Certificate'?", run.Expect(2).Error);
    }

    [Fact]
    public void TwoSilos_CannotClaimOnePort()
    {
        var port = FreePort.Next();
        using var first = Silo.Cluster.PortClaim.Take(System.Net.IPAddress.Loopback, port, port, "--port");

        var error = Assert.Throws<Numerics.InputException>(() =>
            Silo.Cluster.PortClaim.Take(System.Net.IPAddress.Loopback, port, port, "--port"));

        Assert.Contains("is in use", error.Message);
    }

    private static string[] WriteCertificates(ScratchFolder folder, string name)
    {
        using var authorityKey = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var (from, to) = (DateTimeOffset.UtcNow.AddHours(-1), DateTimeOffset.UtcNow.AddHours(1));
        var request = new CertificateRequest($"CN={name} authority", authorityKey, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        using var authority = request.CreateSelfSigned(from, to);
        using var certificate = new CertificateRequest("CN=calgrid", key, HashAlgorithmName.SHA256).Create(authority, from, to, [1]);
        return
        [
            "--tls-certificate", folder.Write($"{name}.pem", certificate.ExportCertificatePem()),
            "--tls-key", folder.Write($"{name}-key.pem", key.ExportPkcs8PrivateKeyPem()),
            "--tls-authority", folder.Write($"{name}-authority.pem", authority.ExportCertificatePem()),
        ];
    }
}
