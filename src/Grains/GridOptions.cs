namespace CalGrid.Grains;

/// <summary>How a silo shares out work. No value here can change a result.</summary>
internal sealed record GridOptions
{
    public const int MostThreads = 1024;

    /// <summary>The compute threads of this silo; by default one a core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>How long a silent worker keeps a step before it goes to another.</summary>
    public TimeSpan LeaseDuration { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>How often a silo renews its leases, which is also how soon it learns of a cancellation.</summary>
    public TimeSpan RenewalInterval { get; init; } = TimeSpan.FromSeconds(0.5);

    /// <summary>How often a step may throw, or be lost with its silo, before its instrument fails.</summary>
    public int MaxAttempts { get; init; } = 5;
}
