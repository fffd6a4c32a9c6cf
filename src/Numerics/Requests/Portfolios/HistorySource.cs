using CalGrid.Numerics.Modeling;

namespace CalGrid.Numerics.Requests;

/// <summary>Where an instrument's history is: in a dataset, or else in the data of one of its stored fits.</summary>
/// <param name="Instrument">The instrument's name.</param>
public sealed record HistorySource(string Instrument)
{
    /// <summary>The id of a series.</summary>
    public string? Dataset { get; init; }

    /// <summary>The fit's model.</summary>
    public string? Model { get; init; }

    /// <summary>The fit's version; by default the current one.</summary>
    public int? Version { get; init; }

    internal static HistorySource Of(Fit fit) => new(fit.Instrument) { Model = fit.Model, Version = fit.Version };

    internal static HistorySource Of(InstrumentData data) => new(data.Instrument) { Dataset = data.Dataset };
}
