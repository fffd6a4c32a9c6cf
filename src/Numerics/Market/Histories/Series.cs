using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Text.Json.Serialization;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Market;

/// <summary>What the values of a <see cref="Series"/> are.</summary>
public enum SeriesMeasure
{
    /// <summary>Prices, or other levels.</summary>
    Level,

    /// <summary>Log returns, as fractions or in percent. They are fitted in the unit given.</summary>
    Return,
}

/// <summary>Closes or returns of one instrument, oldest first.</summary>
public sealed class Series : MarketData
{
    private readonly ConcurrentDictionary<string, double[]> _knownInputs = [];

    /// <summary>Checks and holds a series.</summary>
    /// <param name="times">Strictly rising market times, one for each value; empty for an undated series.</param>
    /// <param name="values">Finite values.</param>
    /// <param name="measure">Whether the values are levels or returns.</param>
    /// <exception cref="InputException">A value is not finite, or the times do not rise.</exception>
    public Series(ImmutableArray<DateTime> times, ImmutableArray<double> values, SeriesMeasure measure = SeriesMeasure.Level)
    {
        if (!times.IsEmpty && times.Length != values.Length)
        {
            throw new InputException($"A series needs one time for each value, but has {times.Length} times and {values.Length} values.");
        }

        Times = ImmutableArray.CreateRange(times, time => DateTime.SpecifyKind(time, DateTimeKind.Unspecified));
        Values = values;
        Measure = measure;
        for (var index = 0; index < values.Length; index++)
        {
            Check(index);
        }
    }

    /// <summary>The time of each value; empty for an undated series.</summary>
    [JsonConverter(typeof(PackedColumnConverter<DateTime>))]
    public ImmutableArray<DateTime> Times { get; }

    /// <summary>The observations.</summary>
    [JsonConverter(typeof(PackedColumnConverter<double>))]
    public ImmutableArray<double> Values { get; }

    /// <summary>Whether the values are levels or returns.</summary>
    public SeriesMeasure Measure { get; }

    /// <summary>The exogenous columns; null if there are none.</summary>
    /// <exception cref="InputException">A column is not as long as the series.</exception>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<SeriesInput>? Inputs
    {
        get;
        init => field = value?.FirstOrDefault(input => input.Values.Length != Values.Length) is { } odd
            ? throw new InputException($"The input '{odd.Name}' has {odd.Values.Length} values, and its series has {Values.Length}.")
            : value is null or [] ? null : [.. value];
    }

    internal override DataKind Kind => DataKind.Series;

    /// <summary>Whether a model sees the changes of the levels, and not their log returns.</summary>
    internal bool IsRate { get; private init; }

    /// <summary>The same levels, as those of a rate.</summary>
    internal Series AsRates() => IsRate ? this : new(Times, Values, Measure) { Inputs = Inputs, IsRate = true };

    /// <summary>The latest value of an input at each time; NaN before its first. The array is shared and must not be changed.</summary>
    /// <exception cref="InputException">There is no such input.</exception>
    internal double[] KnownInput(string name) => _knownInputs.GetOrAdd(name, static (name, inputs) =>
    {
        var input = inputs?.FirstOrDefault(input => input.Name.Equals(name, StringComparison.OrdinalIgnoreCase)) ?? throw (inputs is null
            ? new InputException($"The input '{name}' is not in the data, which has no further column of numbers.")
            : Spelling.Unknown("input column", name, inputs.Select(input => input.Name)));
        var latest = double.NaN;
        return [.. input.Values.Select(value => latest = double.IsFinite(value) ? value : latest)];
    }, Inputs);

    internal DateTime? TimeAt(int index) => Times.IsEmpty ? null : Times[index];

    /// <summary>Where a value is, for a message: "on 2020-03-16" or "at position 12".</summary>
    internal string Locate(int index) => TimeAt(index) is { } time ? $"on {Text.Of(time)}" : $"at position {index + 1}";

    private void Check(int index)
    {
        if (!double.IsFinite(Values[index]))
        {
            throw new InputException($"The value {Locate(index)} is {Text.Of(Values[index])}; a series must be finite.");
        }

        if (index > 0 && TimeAt(index) <= TimeAt(index - 1))
        {
            throw new InputException($"The times of a series must rise, but the value {Locate(index)} follows one {Locate(index - 1)}.");
        }
    }
}
