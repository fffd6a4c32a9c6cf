using System.Net;
using CalGrid.Grains;
using CalGrid.Grains.Pruning;
using CalGrid.Numerics;

namespace CalGrid.Silo.Settings;

/// <summary>The settings of a silo or of a client. It is a class, not a record, so that no ToString prints its secrets.</summary>
internal class HostSettings
{
    /// <summary>HOST:PORT, or a StackExchange.Redis connection string.</summary>
    public string? Redis { get; init; }

    public string? RedisPassword { get; init; }

    /// <summary>The cluster's name. Clusters of different names can share one Redis.</summary>
    public string Cluster { get; init; } = "calgrid";

    /// <summary>The folder of an embedded store.</summary>
    public string? Store { get; init; }

    /// <summary>The address that a silo listens on and gives to the others.</summary>
    public string Address { get; init; } = IPAddress.Loopback.ToString();

    /// <summary>The port for other silos; by default the first free one from 11111.</summary>
    public int? Port { get; init; }

    /// <summary>The port for clients; by default the first free one from 30000.</summary>
    public int? GatewayPort { get; init; }

    /// <summary>Where HTTP is served, with semicolons between addresses.</summary>
    public string? Urls { get; init; }

    /// <summary>Lets a silo listen beyond loopback without TLS.</summary>
    public bool AllowUnencrypted { get; init; }

    /// <summary>How long a silo waits for another's answer. One that misses three probes is voted dead.</summary>
    public TimeSpan ProbeTimeout { get; init; } = TimeSpan.FromSeconds(3);

    public TlsSettings Tls { get; init; } = new();

    public GridOptions Grid { get; init; } = new();

    public Retention Retention { get; init; } = new();

    /// <exception cref="InputException">A setting is out of range.</exception>
    public virtual void Validate()
    {
        var day = TimeSpan.FromDays(1);
        Require(Cluster is { Length: > 0 and <= 64 } && Cluster.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_'),
            nameof(Cluster), Cluster, "1 to 64 letters, digits, - or _");
        Require(Port is null or (> 0 and <= IPEndPoint.MaxPort), nameof(Port), Port, "from 1 to 65535");
        Require(GatewayPort is null or (> 0 and <= IPEndPoint.MaxPort), nameof(GatewayPort), GatewayPort, "from 1 to 65535");
        Require(Port is null || Port != GatewayPort, nameof(GatewayPort), GatewayPort, "other than Port");
        Require(
            IPAddress.TryParse(Address, out var address) && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any),
            nameof(Address),
            Address,
            "an IP address of this machine that other silos can reach");
        Require(
            ProbeTimeout >= TimeSpan.FromSeconds(0.5) && ProbeTimeout < day,
            nameof(ProbeTimeout),
            ProbeTimeout,
            "from 00:00:00.5 to under a day");
        Require(
            Grid.Threads is >= 1 and <= GridOptions.MostThreads,
            "Grid:Threads",
            Grid.Threads,
            $"from 1 to {GridOptions.MostThreads}");
        Require(Grid.MaxAttempts >= 3, "Grid:MaxAttempts", Grid.MaxAttempts, "at least 3, so that a suspect step runs alone once");
        Require(
            Grid.RenewalInterval >= TimeSpan.FromMilliseconds(10),
            "Grid:RenewalInterval",
            Grid.RenewalInterval,
            "at least 00:00:00.01");
        Require(
            Grid.LeaseDuration >= 3 * Grid.RenewalInterval && Grid.LeaseDuration < day,
            "Grid:LeaseDuration",
            Grid.LeaseDuration,
            "at least three renewal intervals and under a day");
        Retention.Validate();
        if (Tls is not ({ Certificate: null, Key: null, Authority: null } or { Certificate: not null, Key: not null, Authority: not null }))
        {
            throw new InputException(
                "TLS needs all three of Tls:Certificate, Tls:Key and Tls:Authority (--tls-certificate, --tls-key, --tls-authority).");
        }
    }

    protected static void Require(bool isValid, string name, object? value, string rule)
    {
        if (!isValid)
        {
            throw new InputException($"The setting {name} must be {rule}, but is '{value}'.");
        }
    }
}

/// <summary>The paths of PEM files for mutual TLS.</summary>
internal sealed record TlsSettings
{
    /// <summary>This process's certificate.</summary>
    public string? Certificate { get; init; }

    /// <summary>Its private key.</summary>
    public string? Key { get; init; }

    /// <summary>The certificates of the authorities whose signature admits a peer.</summary>
    public string? Authority { get; init; }
}
