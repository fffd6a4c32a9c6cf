using CalGrid.Numerics.Analytics.Tracking;
using CalGrid.Numerics.Serialization;

namespace CalGrid.Numerics.Requests;

/// <summary>Scenarios that are given outright, such as those of bonds against a liability.</summary>
/// <param name="Assets">The assets' names.</param>
/// <param name="Values">For each scenario, what one unit of each asset is worth at the horizon.</param>
/// <param name="Benchmark">For each scenario, the total value to follow.</param>
public sealed record ScenarioTable(
    IReadOnlyList<string> Assets, IReadOnlyList<IReadOnlyList<double>> Values, IReadOnlyList<double> Benchmark)
{
    /// <summary>What one unit of each asset costs today; by default 1.</summary>
    public IReadOnlyList<double>? Prices { get; init; }

    /// <summary>The probability of each scenario; by default they are equal.</summary>
    public IReadOnlyList<double>? Probabilities { get; init; }

    /// <exception cref="InputException">The parts do not fit together, or a number cannot be used.</exception>
    internal ScenarioSet ToSet()
    {
        InstrumentName.CheckAll(Assets);
        double[] prices = [.. Prices ?? Assets.Select(_ => 1.0)];
        double[] probabilities = [.. Probabilities ?? Values.Select(_ => 1.0 / Values.Count)];
        if (Fault(prices, probabilities) is { } fault)
        {
            throw new InputException(fault);
        }

        var total = probabilities.Sum();
        return new(
            prices,
            [.. Assets.Select((_, asset) => Values.Select(row => row[asset]).ToArray())],
            [.. Benchmark],
            Array.ConvertAll(probabilities, probability => probability / total));
    }

    private string? Fault(double[] prices, double[] probabilities)
    {
        if (Assets.Count == 0 || Values.Count == 0 || prices.Length != Assets.Count || Benchmark.Count != Values.Count
            || probabilities.Length != Values.Count)
        {
            return "Each asset needs a price, and each scenario a benchmark and a probability. The counts are: "
                + $"assets {Assets.Count}, prices {prices.Length}; "
                + $"scenarios {Values.Count}, benchmarks {Benchmark.Count}, probabilities {probabilities.Length}.";
        }

        foreach (var (asset, price) in Assets.Zip(prices).Where(entry => !(entry.Second > 0 && double.IsFinite(entry.Second))))
        {
            return $"The price of '{asset}' must be a positive number, but is {Text.Of(price)}.";
        }

        foreach (var (scenario, row) in Values.Index())
        {
            if (row.Count != Assets.Count || !row.Append(Benchmark[scenario]).All(value => Math.Abs(value) < 1e100))
            {
                return $"Scenario {scenario + 1} needs a finite value for each of the {Assets.Count} assets and for the benchmark.";
            }

            if (!(probabilities[scenario] >= 0))
            {
                return $"The probability of scenario {scenario + 1} is {Text.Of(probabilities[scenario])}, and must not be negative.";
            }
        }

        return Math.Abs(probabilities.Sum() - 1) <= 1e-3
            ? null
            : $"The probabilities must add up to 1, but add up to {probabilities.Sum():G6}.";
    }
}
