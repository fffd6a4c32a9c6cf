using System.Collections.Immutable;
using CalGrid.Numerics.Modeling;

namespace CalGrid.Grains.Instruments;

/// <summary>What an instrument's index says of one fit. The fit itself is a record of its own.</summary>
/// <param name="Record">The key of that record: the hash of its content.</param>
/// <param name="Origin">The job, item and position that gave the fit, so that a repeated step does not add it twice.</param>
internal sealed record FitEntry(
    string Model,
    int Version,
    string Record,
    string Origin,
    DateTime Created,
    string Dataset,
    bool Sound,
    int Observations,
    DateTime? AsOf,
    double? LogLikelihood,
    double? Rmse,
    TestScore? Test,
    bool Provisional = false);

/// <summary>An instrument's fits, oldest first, and which version of each model is current.</summary>
internal sealed record InstrumentState(ImmutableList<FitEntry> Fits, ImmutableSortedDictionary<string, int> Current)
{
    public static InstrumentState Empty { get; } = new([], ImmutableSortedDictionary<string, int>.Empty);

    public int? CurrentVersion(string model) => Current.TryGetValue(model, out var version) ? version : null;

    public FitEntry? Find(string model, int? version) => Fits.FindLast(entry => entry.Model == model && entry.Version == version);

    public int NextVersion(string model) => (Fits.FindLast(entry => entry.Model == model)?.Version ?? 0) + 1;

    public InstrumentState Add(FitEntry entry)
    {
        var isCurrent = Fit.BecomesCurrent(entry.Sound, entry.Provisional, Find(entry.Model, CurrentVersion(entry.Model))?.Provisional);
        return new(Fits.Add(entry), isCurrent ? Current.SetItem(entry.Model, entry.Version) : Current);
    }
}
