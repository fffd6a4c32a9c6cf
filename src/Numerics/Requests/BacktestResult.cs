using CalGrid.Numerics.Analytics;
using CalGrid.Numerics.Tables;

namespace CalGrid.Numerics.Requests;

/// <summary>The answer to a <see cref="BacktestRequest"/>.</summary>
/// <param name="QuoteModels">The scores of the models that are fitted to quotes, by instrument and then by model.</param>
public sealed record BacktestResult(IReadOnlyList<QuoteBacktest> QuoteModels) : Result
{
    internal override IEnumerable<string> AllWarnings() =>
        Warnings.Concat(QuoteModels.SelectMany(test => test.Warnings.Select(warning => $"{test.Instrument} {test.Model}: {warning}")));

    internal override IEnumerable<Table> Describe() =>
        QuoteModels.GroupBy(test => test.Instrument).SelectMany(tests => QuoteBacktestTables.Describe([.. tests]));

    internal override Table Export() => QuoteBacktestTables.Export(QuoteModels);
}
