namespace CalGrid.Client.Api;

/// <summary>The keys and limits of a server. It is a class, not a record, so that no ToString prints its keys.</summary>
internal sealed class ApiSettings
{
    /// <summary>Keys, separated by commas, that may read, price and forecast.</summary>
    public string? ReadKeys { get; init; }

    /// <summary>Keys, separated by commas, that may do anything.</summary>
    public string? WriteKeys { get; init; }

    /// <summary>Host names, separated by commas, that a server without keys answers to besides loopback's.</summary>
    public string? AllowedHosts { get; init; }

    /// <summary>The PEM certificate for an https address.</summary>
    public string? Certificate { get; init; }

    /// <summary>Its PEM private key.</summary>
    public string? CertificateKey { get; init; }

    public int MaxRequestBytes { get; init; } = 32 << 20;

    public int MaxUploadBytes { get; init; } = 256 << 20;

    public int MaxContracts { get; init; } = 250_000;

    /// <summary>Instruments times models, in one job.</summary>
    public int MaxItems { get; init; } = 200_000;

    public int MaxSteps { get; init; } = 10_000;

    public int MaxPaths { get; init; } = 20_000_000;

    public int MaxStarts { get; init; } = 10_000;

    public int MaxRunningJobs { get; init; } = 100;

    /// <summary>For each key; callers without one share an allowance.</summary>
    public int MaxRequestsPerSecond { get; init; } = 50_000;

    public static string[] Items(string? list) =>
        list?.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries) ?? [];
}
