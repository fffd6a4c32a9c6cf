using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="BacktestRequest"/>.</summary>
/// <param name="QuoteModels">The scores of the models that are fitted to quotes, by instrument and then by model.</param>
public sealed record BacktestResult(IReadOnlyList<QuoteBacktest> QuoteModels) : Result
{
    internal override IEnumerable<string> AllWarnings() => Warnings.Concat(
        from test in QuoteModels
        from warning in test.Warnings
        group test.Model by (test.Instrument, Text: warning) into same
        select $"{same.Key.Instrument} {string.Join(", ", same)}: {same.Key.Text}");

    internal override IEnumerable<Table> Describe() =>
        QuoteModels.GroupBy(test => test.Instrument).SelectMany(tests => QuoteBacktestTables.Describe([.. tests]));

    internal override Table Export() => QuoteBacktestTables.Export(QuoteModels);
}
