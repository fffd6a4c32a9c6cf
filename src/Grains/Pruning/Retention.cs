using CalGrid.Numerics;

namespace CalGrid.Grains.Pruning;

/// <summary>How long records are kept; null keeps them for ever.</summary>
internal sealed record Retention
{
    /// <summary>How often a cluster or a server applies its retention.</summary>
    public static TimeSpan Period { get; } = TimeSpan.FromHours(1);

    /// <summary>Jobs that are not running are deleted this long after they ended, or began if they never ended.</summary>
    public Age? Jobs { get; init; }

    /// <summary>Fits are deleted this long after they were made, but never a current one.</summary>
    public Age? Fits { get; init; }

    /// <summary>The newest fits of each instrument and model that stay whatever their age; at least 1.</summary>
    public int Keep { get; init; } = 1;

    /// <exception cref="InputException">A value is out of range.</exception>
    public void Validate()
    {
        if (Keep < 1)
        {
            throw new InputException($"A retention keeps at least 1 fit, but is given {Keep}.");
        }
    }
}

/// <summary>How many records were deleted.</summary>
internal sealed record Pruned(int Jobs, int Fits, int Datasets);
