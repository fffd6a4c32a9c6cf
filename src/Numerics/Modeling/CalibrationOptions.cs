using System.Collections.ObjectModel;
using CalGrid.Numerics.Market;

namespace CalGrid.Numerics.Modeling;

/// <summary>All that one model is told about a calibration, besides the data. Names and ranges have been checked.</summary>
internal sealed record CalibrationOptions
{
    public const long DefaultSeed = 1;

    public SettingValues Settings { get; init; } = SettingValues.Defaults;

    /// <summary>Parameters that are held at a value and not estimated.</summary>
    public IReadOnlyDictionary<string, double> Pinned { get; init; } = ReadOnlyDictionary<string, double>.Empty;

    public DateWindow Training { get; init; }

    /// <summary>The window to score, which begins after <see cref="Training"/> ends.</summary>
    public DateWindow? Test { get; init; }

    /// <summary>An earlier fit of the same instrument and model, from which a search may start.</summary>
    public Fit? Previous { get; init; }

    /// <summary>The stored fit of another model that an <see cref="IPriorModel"/> has asked for.</summary>
    public Fit? Prior { get; init; }

    /// <summary>The spot, rates and exercise style to use in place of those of a chain of quotes.</summary>
    public MarketOverrides Market { get; init; } = MarketOverrides.None;

    public long Seed { get; init; } = DefaultSeed;
}
